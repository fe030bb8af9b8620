export type {
  Job,
  JobContext,
  JobFn,
  JobOptions,
  JobStatus,
  SubmittedJob,
} from './definition/types.js'
export { job } from './job.js'
