// Which methods an annotation asks advice for.
import type { AnyAnnotation, AnyAnnotationType } from "../../runtime/index.js";
import type { Element, Elements, TypeMirror, Types } from "../../transformer/processing/api/index.js";
import { has, isPublic } from "./advice.js";

/** An annotation, with the element that a message about it points at. */
export interface Request {
  readonly site: Element;
  readonly use: AnyAnnotation;
  /** Whether it stands on what the method implements. */
  readonly isInherited?: boolean;
}

export const overloadsOf = (method: Element): Element[] =>
  method.enclosingElement!.enclosedElements.filter(
    (other) => other.name === method.name && has(other, "static") === has(method, "static"),
  );

/** Those for which an annotation on their class or interface stands. */
export const isCovered = (member: Element): boolean =>
  member.kind === "method" && isPublic(member) && !has(member, "static");

export class Pointcuts {
  private readonly contracts = new Map<Element, Element[]>();

  constructor(
    private readonly elements: Elements,
    private readonly types: Types,
    private readonly pointcuts: readonly AnyAnnotationType[],
  ) {}

  /** The nearest counts: the method's own, else its class's, else that of what it implements. */
  requestsFor(method: Element, pointcut: AnyAnnotationType): Request[] {
    const own = this.written(method, pointcut);
    if (own.length || has(method, "static")) return own;
    const contract = this.contractsOf(method.enclosingElement!).find(
      (other) => other.name === method.name && this.written(other, pointcut).length,
    );
    return contract
      ? this.written(contract, pointcut).map(({ use }) => ({ site: method, use, isInherited: true }))
      : [];
  }

  /** The methods without a body, in the interfaces and classes above a type, that ask for advice. */
  contractsOf(type: Element): Element[] {
    const known = this.contracts.get(type);
    if (known) return known;
    this.contracts.set(type, []);
    const asks = (member: Element) =>
      member.kind === "method" &&
      (member.enclosingElement!.kind !== "class" || has(member, "abstract")) &&
      this.pointcuts.some((pointcut) => this.written(member, pointcut).length);
    const declaredIn = (above: Element) => [...above.enclosedElements.filter(asks), ...this.contractsOf(above)];
    const found = this.supertypesOf(type).flatMap((above) => {
      if (above.kind === "declared") return above.element ? declaredIn(above.element) : [];
      // `Pick`, `Omit` and their like leave some methods of other types.
      return this.types
        .methodsOf(above)
        .flatMap(({ declarations }) => declarations)
        .flatMap((method) =>
          declaredIn(method.enclosingElement!)
            .filter(({ name }) => name === method.name)
            .concat(asks(method) ? method : []),
        );
    });
    this.contracts.set(type, [...new Set(found)]);
    return this.contracts.get(type)!;
  }

  /** The contracts that a class meets with what it inherits, or with a field: no advice gets there. */
  unmetContractsOf(type: Element): Element[] {
    const contracts = this.contractsOf(type);
    const members = contracts.length ? this.elements.getAllMembers(type) : [];
    return contracts.filter((contract) => {
      const member = members.find((other) => other.name === contract.name && !has(other, "static"));
      const owner = member?.enclosingElement;
      if (!member || !owner || has(member, "abstract")) return false;
      return owner === type ? member.kind !== "method" : !this.contractsOf(owner).includes(contract);
    });
  }

  private supertypesOf(type: Element): TypeMirror[] {
    return [type.superclass ?? [], ...type.interfaces]
      .flat()
      .flatMap((above) => (above.kind === "intersection" ? above.parts : above));
  }

  private written(method: Element, pointcut: AnyAnnotationType): Request[] {
    const on = (site: Element) => site.getAnnotationsByType(pointcut).map((use) => ({ site, use }));
    const own = overloadsOf(method).flatMap(on);
    return own.length || !isCovered(method) ? own : on(method.enclosingElement!);
  }
}
