import { reporters } from 'mocha';

/** Mocha's spec reporter, with the totals again as the last line, after the details of any failures. */
export default class SpecWithTotals extends reporters.Spec {
  epilogue() {
    super.epilogue();
    const { passes, failures, pending } = this.stats;
    console.log(`${passes} passed, ${failures} failed${pending > 0 ? `, ${pending} skipped` : ''}`);
  }
}
