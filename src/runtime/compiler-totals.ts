/** What the compilers have spent on the code that they installed. */
export class CompilerTotals {
  milliseconds = 0;
  /** The size of the code that has not been reclaimed. */
  bytes = 0;
}
