/** Collects what a run has to tell its user, and passes each message on, once. */
export class Notices {
  readonly all: string[] = [];

  constructor(private readonly onNotice: (message: string) => void = console.warn) {}

  readonly add = (message: string): void => {
    if (this.all.includes(message)) return;
    this.all.push(message);
    this.onNotice(message);
  };
}
