// For a framework that renders pages on the server. Apps need none of it.
export { hydrateQueries, isLeftToBrowser } from './hydrate.js'
export type { SentQuery } from './sent-query.js'
export { setVisitFinder, startVisit, type Visit, type VisitOptions } from './visit.js'
