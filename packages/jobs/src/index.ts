export type {
  Job,
  JobContext,
  JobFn,
  JobOptions,
  JobStatus,
  SubmitOptions,
  SubmittedJob,
} from './definition/types.js'
export { job } from './job.js'
