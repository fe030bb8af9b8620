export { backupDatabase, type BackupOptions } from './backup/backup-database.js'
export { migrateDeploy, type MigrateDeployOptions } from './migrate-deploy.js'
export { migrationStatus } from './migration-status.js'
