/** Something that pages show has changed: in one app, or in the console itself when `app` is null. */
export interface Change {
  app: string | null;
}

export interface Subscriber {
  changed(change: Change): void;
  closed(): void;
}

export class ChangeBus {
  readonly #subscribers = new Set<Subscriber>();

  get subscriberCount(): number {
    return this.#subscribers.size;
  }

  publish(change: Change): void {
    for (const subscriber of this.#subscribers) subscriber.changed(change);
  }

  subscribe(subscriber: Subscriber): () => void {
    this.#subscribers.add(subscriber);
    return () => this.#subscribers.delete(subscriber);
  }

  close(): void {
    for (const subscriber of this.#subscribers) subscriber.closed();
  }
}
