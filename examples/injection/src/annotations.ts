import { annotation, ElementType, Retention, RetentionPolicy, Target } from "ts-apt";

/** The container makes one instance of the class. */
@Retention(RetentionPolicy.SOURCE)
@Target(ElementType.TYPE)
class OnClass {}
export const Component = annotation(OnClass);

/** The container supplies the constructor's parameters, or sets the field. */
@Retention(RetentionPolicy.SOURCE)
@Target([ElementType.CONSTRUCTOR, ElementType.FIELD])
class OnDependency {}
export const Inject = annotation(OnDependency);

/** The container calls the method once the component has all its dependencies. */
@Retention(RetentionPolicy.SOURCE)
@Target(ElementType.METHOD)
class OnMethod {}
export const PostConstruct = annotation(OnMethod);
