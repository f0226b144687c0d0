export type { AccessorSpec, Editor, FieldSpec, MethodSpec, ParameterSpec, SignatureSpec } from "./editor.js";
export type { Decorator, DecoratorArgument } from "./decorators.js";
export type {
  AddedMember,
  AnnotationQueries,
  ComputedField,
  Construction,
  Element,
  ElementKind,
  Elements,
  Mirror,
} from "./elements.js";
export type { Filer } from "./filer.js";
export type { Messager, WarningOptions } from "./messager.js";
export { AbstractProcessor, type RoundEnvironment } from "./processor.js";
export type { Parameter, Property, Signature, TupleItem, TypeKind, TypeMirror, Types } from "./types.js";
