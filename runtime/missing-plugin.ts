// Shared by all copies of ts-apt in a process, and set only by code that was built without the plugin.
const RAN_AS_DECORATOR = Symbol.for("ts-apt.ranAsDecorator");
const shared = globalThis as Record<symbol, boolean | undefined>;

export function noteDecoratorCall(): void {
  shared[RAN_AS_DECORATOR] = true;
}

export const missingPlugin = (): Error =>
  new Error(`Annotated code was compiled without the ts-apt plugin. Build it with tspc and "ts-apt/transformer".`);

/** No metadata means no annotations only as long as no annotation has run as a decorator. */
export function assertAbsenceIsKnown(): void {
  if (shared[RAN_AS_DECORATOR]) throw missingPlugin();
}

/** Runs code that was built without the plugin on purpose, and that no application will reflect on. */
export function ignoringDecoratorCalls<T>(action: () => T): T {
  const before = shared[RAN_AS_DECORATOR];
  try {
    return action();
  } finally {
    if (!before) delete shared[RAN_AS_DECORATOR];
  }
}
