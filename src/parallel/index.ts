// The subpath scree/parallel.
export type { Communicator, Reduction, Traffic } from './communicator.js';
