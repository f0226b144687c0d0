import { annotation, ElementType, Retention, RetentionPolicy, Target } from "ts-apt";

/** The field holds the page's element with this id, once `bindViews()` has been called. */
@Retention(RetentionPolicy.SOURCE)
@Target(ElementType.FIELD)
class BindViewElements {
  value!: string;
}
export const BindView = annotation(BindViewElements);

/** What the generated look-ups call. */
export function findView<T extends Element>(id: string, type: new () => T): T {
  const view = document.getElementById(id);
  if (view instanceof type) return view;
  throw new Error(`The page has no ${type.name} with the id '${id}'.`);
}
