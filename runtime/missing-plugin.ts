// Shared by all copies of ts-apt in a process, and set only by code that was built without the plugin.
const RAN_AS_DECORATOR = Symbol.for("ts-apt.ranAsDecorator");
const shared = globalThis as Record<symbol, boolean | undefined>;

let isOnPurpose = false;
const objections = /* @__PURE__ */ new WeakMap<object, () => void>();

/** For annotations whose whole effect comes from the plugin: what to do when one runs as a decorator instead. */
export function objectWithoutPlugin(types: readonly object[], objection: () => void): void {
  for (const type of types) objections.set(type, objection);
}

export function noteDecoratorCall(type: object, isReflected: boolean): void {
  if (isReflected) shared[RAN_AS_DECORATOR] = true;
  if (!isOnPurpose) objections.get(type)?.();
}

export const missingPlugin = (subject = "Annotated code"): Error =>
  new Error(
    `${subject} was compiled without the ts-apt plugin. Run "npx ts-apt init" for the one that your tool needs.`,
  );

/** No metadata means no annotations only as long as no annotation has run as a decorator. */
export function assertAbsenceIsKnown(): void {
  if (shared[RAN_AS_DECORATOR]) throw missingPlugin();
}

/** Runs code that was built without the plugin on purpose, and that no application will reflect on. */
export function ignoringDecoratorCalls<T>(action: () => T): T {
  const [before, wasOnPurpose] = [shared[RAN_AS_DECORATOR], isOnPurpose];
  isOnPurpose = true;
  try {
    return action();
  } finally {
    isOnPurpose = wasOnPurpose;
    if (!before) delete shared[RAN_AS_DECORATOR];
  }
}
