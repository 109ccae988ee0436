interface Waiter {
  resolve: (value: unknown) => void;
  reject: (error: Error) => void;
}

/** Messages that nobody has asked for yet, or requests that no message has met: never both. */
interface Slot {
  values: unknown[];
  waiters: Waiter[];
}

/** Matches messages with requests, by channel, sender and tag. */
export class Mailbox {
  /** Requests that no message has met. */
  waiting = 0;

  private readonly channels = new Map<string, Map<string, Slot>>();
  private readonly failures = new Map<string, Error>();
  private failureOfAll: Error | undefined;

  failureOf(channel: string): Error | undefined {
    return this.failureOfAll ?? this.failures.get(channel);
  }

  put(channel: string, from: number, tag: string, value: unknown): void {
    if (this.failureOf(channel)) return;
    this.use(channel, from, tag, ({ values, waiters }) => {
      const waiter = waiters.shift();
      if (waiter) {
        this.waiting--;
        waiter.resolve(value);
      } else values.push(value);
    });
  }

  take(channel: string, from: number, tag: string): Promise<unknown> {
    const failure = this.failureOf(channel);
    if (failure) return Promise.reject(failure);
    return new Promise((resolve, reject) => {
      this.use(channel, from, tag, ({ values, waiters }) => {
        if (values.length > 0) resolve(values.shift());
        else {
          this.waiting++;
          waiters.push({ resolve, reject });
        }
      });
    });
  }

  /** Rejects the channel's requests and drops its messages, now and from now on. */
  fail(channel: string, error: Error): void {
    this.failures.set(channel, error);
    for (const { waiters } of this.channels.get(channel)?.values() ?? []) {
      this.waiting -= waiters.length;
      for (const { reject } of waiters) reject(error);
    }
    this.channels.delete(channel);
  }

  failAll(error: Error): void {
    this.failureOfAll = error;
    for (const channel of this.channels.keys()) this.fail(channel, error);
  }

  private use(channel: string, from: number, tag: string, action: (slot: Slot) => void): void {
    const slots = this.channels.get(channel) ?? new Map<string, Slot>();
    const key = `${from} ${tag}`;
    const slot = slots.get(key) ?? { values: [], waiters: [] };
    action(slot);
    if (slot.values.length + slot.waiters.length > 0) slots.set(key, slot);
    else slots.delete(key);
    if (slots.size > 0) this.channels.set(channel, slots);
    else this.channels.delete(channel);
  }
}
