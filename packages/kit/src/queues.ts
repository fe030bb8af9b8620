/** Work of a plugin's own that must outlast a crash. */
export interface QueueOptions<Args> {
  retry?: { limit?: number; delaySeconds?: number; backoff?: boolean }
  /** A throw fails the attempt. It may run more than once for one submit. */
  handler(
    args: Args,
    job: { readonly id: string; readonly attempt: number; readonly signal: AbortSignal },
  ): unknown
}

export interface Queue<Args> {
  /** Stores the work and gives its id. Inside a transaction, it exists only if that commits. */
  submit(args: Args, options?: { delaySeconds?: number; key?: string }): Promise<string>
}

/** What `host.find('jobs')` gives in an app that has jobs. */
export interface JobQueues {
  /** Call it at start-up, so that what an earlier process left behind runs too. */
  queue<Args>(name: string, options: QueueOptions<Args>): Promise<Queue<Args>>
}
