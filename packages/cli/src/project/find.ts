export { checkRoutesFile, findProject } from '../app/find-project.js'
