// What a worker and its owner say to each other, and how the owner holds a worker of either kind.

/** The module comes first. Each text is a message of the protocol, as JSON. */
export type ToWorker = WebAssembly.Module | string;

export type FromWorker =
  | string
  /** How many texts have arrived. Only a worker that cannot listen during a job says so, starting with 0. */
  | { heard: number }
  /** The instance is of no more use. The cause completes "Petrel's analysis …". */
  | { death: string };

export interface Thread {
  post(message: ToWorker): void;
  /** An error that the worker does not report itself comes as a death too. */
  listen(receive: (message: FromWorker) => void): void;
  end(): void;
}
