export { installDependencies } from '../vendor/install.js'
