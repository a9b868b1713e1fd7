export class Signal<T = void> {
  private readonly listeners: ((value: T) => void)[] = [];

  on(listener: (value: T) => void): void {
    this.listeners.push(listener);
  }

  fire(value: T): void {
    for (const listener of this.listeners) listener(value);
  }
}

/** Gives a function that starts the task. Calls that come while it runs count as one, which follows it. */
export function oneAtATime(task: () => Promise<void>): () => void {
  let [isRunning, isWanted] = [false, false];
  const start = (): void => {
    isWanted = isRunning;
    if (isRunning) return;
    isRunning = true;
    void task().finally(() => {
      isRunning = false;
      if (isWanted) start();
    });
  };
  return start;
}
