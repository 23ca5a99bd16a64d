/** The VM cannot start or go on, for a reason that the message gives in the user's terms. */
export class VmError extends Error {}
