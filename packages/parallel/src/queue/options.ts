export interface QueueOptions {
  /** `redis://[[user]:password@]host[:port][/database]`, or `rediss://` for TLS. */
  readonly redis: string;
  /** The seconds to wait for Redis or a worker. By default 10 for the first worker, and 60 once one has been seen. */
  readonly patience?: number;
  /** Told of what does not end the run, such as a full disk or a lost connection. */
  readonly onWarning?: (message: string) => void;
}
