/** Something that pages show has changed: in one app, or in the console itself when `app` is null. */
export interface Change {
  app: string | null;
  /** It is only a node's routine poll. */
  polled?: boolean | undefined;
}

export interface Subscriber {
  changed(change: Change): void;
  /** Set by a stream, which must end before the console can stop. */
  closed?(): void;
}

export class ChangeBus {
  readonly #subscribers = new Set<Subscriber>();
  readonly #streams = new Set<Subscriber>();
  readonly #editedAt = new Map<string | null, number>();

  readonly #versions = new Map<string | null, number>();
  #changes = 0;
  #edits = 0;
  #databaseProblem: string | undefined;

  /** Why no change can be stored just now. No stream is open meanwhile, so no page takes its data for current. */
  get databaseProblem(): string | undefined {
    return this.#databaseProblem;
  }

  set databaseProblem(cause: string | undefined) {
    this.#databaseProblem = cause;
    if (cause) this.close();
  }

  get streamCount(): number {
    return this.#streams.size;
  }

  /** The time of the last change that bears on the app, other than a routine poll. */
  editedAt(app: string): number {
    return Math.max(this.#editedAt.get(app) ?? 0, this.#editedAt.get(null) ?? 0);
  }

  /** Grows with each change that bears on the app or, without one, on any app. */
  versionOf(app: string | undefined): number {
    return app === undefined ? this.#changes : Math.max(this.#versions.get(app) ?? 0, this.#versions.get(null) ?? 0);
  }

  /** Grows with each change that is not a routine poll. */
  get edits(): number {
    return this.#edits;
  }

  publish(change: Change): void {
    this.#versions.set(change.app, ++this.#changes);
    if (!change.polled) this.#edits++;
    if (!change.polled) this.#editedAt.set(change.app, Date.now());
    for (const subscriber of this.#subscribers) subscriber.changed(change);
  }

  subscribe(subscriber: Subscriber): () => void {
    this.#subscribers.add(subscriber);
    if (subscriber.closed) this.#streams.add(subscriber);
    return () => {
      this.#subscribers.delete(subscriber);
      this.#streams.delete(subscriber);
    };
  }

  close(): void {
    for (const subscriber of this.#subscribers) subscriber.closed?.();
  }
}
