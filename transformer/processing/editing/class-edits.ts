import path from "node:path";
import { messageOf } from "../../compiler/diagnostics.js";
import type * as ts from "../../compiler/types.js";
import { memo } from "../../model/memo.js";
import { isJavaScriptName, relativePath, withoutExtension } from "../../model/paths.js";
import type { Edited } from "../../model/processed.js";
import { isIdentifier } from "../../model/spelling.js";
import { insertion, TextEdits, type Edit } from "../../model/text-edits.js";
import { boundNamesOf, isInAmbient, isStatic } from "../../read/nodes.js";
import { afterPrologue, terminatorOf } from "../../read/places.js";
import { membersOf, nameOf } from "../../read/sites.js";
import type { Editor } from "../api/editor.js";
import type { AddedMember, Element } from "../api/elements.js";
import type { FilerServices } from "../files/filer.js";
import { UnreachableError } from "../files/references.js";
import { accessorText, fieldText, methodText, type MemberText } from "./member-text.js";
import { checkedWrapperOf, objectionToWrapping, scriptWrapperOf, type Wrapper } from "./method-wrapping.js";

interface Request {
  readonly element: Element;
  readonly processor: string;
}

interface FileEdits {
  readonly members: Map<ts.ClassDeclaration, (Request & MemberText)[]>;
  readonly wrappers: Map<ts.MethodDeclaration, (Request & Wrapper)[]>;
}

/** Collects processors' edits, and turns them into insertions and declarations when the rounds are over. */
export class ClassEdits {
  private readonly files = new Map<ts.SourceFile, FileEdits>();

  /** Told of each class or method that a processor edits, or asks the added members of. */
  onTouched: (element: Element, isEdit: boolean) => void = () => {};

  constructor(private readonly services: Omit<FilerServices, "elements">) {}

  addedTo(type: Element): AddedMember[] {
    const node = this.services.table.nodeOf(type) as ts.ClassDeclaration;
    this.onTouched(type, false);
    const added = this.files.get(node.getSourceFile())?.members.get(node) ?? [];
    return added.map(({ description, processor }) => ({ ...description, processor }));
  }

  /** `this.editor` of one processor. */
  editor(processor: string): Editor {
    return {
      addMethod: (element, spec) => this.add({ element, processor, ...methodText(spec) }),
      addAccessor: (element, spec) => this.add({ element, processor, ...accessorText(spec) }),
      addField: (element, spec) => this.add({ element, processor, ...fieldText(spec) }),
      wrapMethod: (element, body) => this.wrap({ element, processor }, body),
    };
  }

  /** By file name. */
  finish(): Map<string, Edited> {
    const edited = new Map<string, Edited>();
    for (const [file, edits] of this.files) {
      const [first] = [...edits.members.values(), ...edits.wrappers.values()].flat();
      try {
        const { insertions, wantedNames } = this.insertionsOf(file, edits);
        if (this.parses(file, new TextEdits(file.text, insertions)))
          edited.set(file.fileName, { insertions, wantedNames, declaredIn: this.declare(file, edits.members) });
      } catch (error) {
        if (!(error instanceof UnreachableError)) throw error;
        this.refuse(first!, error.message.replace(/\.$/, ""));
      }
    }
    return edited;
  }

  private add(member: Request & MemberText): void {
    const node = this.services.table.nodeOf(member.element) as ts.ClassDeclaration;
    this.onTouched(member.element, true);
    // Every class has `toString` already, so an editor need not be told of it.
    if (!member.isStatic && member.name in Object.prototype) member = { ...member, declarations: [] };
    const objection = this.objectionToFile(node) ?? this.objectionToMember(node, member);
    if (objection) this.refuse(member, objection);
    else memo(this.editsOf(node).members, node, () => []).push(member);
  }

  private wrap(edit: Request, body: Parameters<Editor["wrapMethod"]>[1]): void {
    const { table } = this.services;
    const node = table.nodeOf(edit.element) as ts.MethodDeclaration;
    this.onTouched(edit.element, true);
    const objection = this.objectionToFile(node) ?? objectionToWrapping(table.view.reader, node);
    if (objection) return this.refuse(edit, objection);
    const wrappers = memo(this.editsOf(node).wrappers, node, () => []);
    let proceed = `proceed$${wrappers.length || ""}`;
    while (node.getSourceFile().text.includes(proceed)) proceed += "$";
    const text: unknown = body(proceed, `${proceed}With`);
    if (typeof text !== "string")
      throw new TypeError("The function given to wrapMethod must return the new body as a string.");
    const proceedWith = text.includes(`${proceed}With`) ? `${proceed}With` : undefined;
    wrappers.push({ ...edit, proceed, proceedWith, body: text, isOuter: wrappers.length > 0 });
  }

  private editsOf(node: ts.Node): FileEdits {
    return memo(this.files, node.getSourceFile(), () => ({ members: new Map(), wrappers: new Map() }));
  }

  private refuse({ element, processor }: Request, objection: string): void {
    const message = `${processor} cannot edit '${element.name}': ${objection}.`;
    const { reports } = this.services;
    if (!reports.findings.some((finding) => finding.message === message))
      reports.add("editRefused", message, { element });
  }

  private objectionToFile(node: ts.Node): string | undefined {
    const { ts, reader } = this.services.table.view;
    const file = node.getSourceFile();
    if (!reader.files.isOwn(file.fileName) || file.isDeclarationFile || isInAmbient(ts, node))
      return "the project has only its declaration, not its code";
    return isJavaScriptName(file.fileName) ? "it is in a JavaScript file" : undefined;
  }

  private objectionToMember(
    node: ts.Node,
    { name, isStatic: isStaticMember, declarations }: MemberText,
  ): string | undefined {
    const { ts } = this.services.table.view;
    if (!ts.isClassLike(node)) return "members can be added only to a class";
    const exportName = this.exportNameOf(node);
    if (declarations.length && (exportName === undefined || exportName === "default")) {
      return "added members are declared for editors by the class's exported name. Declare the class at the top level, and export it by name";
    }
    const added = this.files.get(node.getSourceFile())?.members.get(node as ts.ClassDeclaration) ?? [];
    const isTaken =
      membersOf(ts, node).some((member) => nameOf(ts, member) === name && isStatic(ts, member) === isStaticMember) ||
      added.some((member) => member.name === name && member.isStatic === isStaticMember);
    if (isTaken || name === "constructor") return `it has a member '${name}' already`;
    const isVariableName = () => isIdentifier(name) && !ts.parseErrorsOf(ts.parse("name.ts", `let ${name};`)).length;
    return isStaticMember && declarations.length && !isVariableName()
      ? `a static member is declared like a variable, and '${name}' cannot name one`
      : undefined;
  }

  private exportNameOf(node: ts.ClassLikeDeclaration): string | undefined {
    const { ts, reader } = this.services.table.view;
    const module = ts.isSourceFile(node.parent) && reader.names.module(node.parent);
    return module ? reader.modules.exportNameOf(reader.names.of(node)!, module) : undefined;
  }

  private insertionsOf(file: ts.SourceFile, { members, wrappers }: FileEdits): Edited {
    const { table, references, reports } = this.services;
    const { ts, reader } = table.view;
    const insertions: Edit[] = [];
    const insert = (
      position: number,
      text: string,
      { element, processor }: Request,
      isMember = false,
      script?: string,
    ) =>
      insertions.push({
        ...insertion(position, text),
        script,
        added: { processor, origin: reports.spanOf({ element }), isMember },
      });
    for (const [method, edits] of wrappers) {
      const texts = edits.map((edit) => ({
        edit,
        checked: checkedWrapperOf(reader, method, edit),
        script: scriptWrapperOf(reader, method, edit),
      }));
      for (const { edit, checked, script } of texts.toReversed())
        insert(method.body!.statements.pos, checked, edit, false, script[0]);
      for (const { edit, script } of texts) insert(method.body!.end - 1, " ", edit, false, script[1]);
    }
    for (const [node, added] of members) {
      // A last property without its semicolon could take what follows for a part of itself, as `get` would.
      for (const { start, text } of terminatorOf(ts, node.members.at(-1), file)) insert(start, text, added[0]!);
      for (const member of added) insert(node.end - 1, `\n${member.implementation}\n`, member, true);
    }
    const parameters = [...wrappers.keys()].flatMap((method) => [...method.parameters]);
    const hidden = new Set(parameters.flatMap(({ name }) => boundNamesOf(ts, name).map(({ text }) => text)));
    const { texts, imports, wantedNames } = references.resolve(
      insertions.flatMap(({ text, script = "" }) => [text, script]),
      { fileName: file.fileName, file, hidden, inlineTypes: true },
    );
    const resolved = insertions.map((edit, index) => ({
      ...edit,
      text: texts[2 * index]!,
      script: edit.script && texts[2 * index + 1],
    }));
    if (!imports.length) return { insertions: resolved, wantedNames };
    if (!ts.isExternalModule(file))
      throw new UnreachableError("the added code needs an import, and this file is not a module. Add 'export {}'");
    const head = insertion(afterPrologue(ts, file), `\n${imports.join("\n")}\n`);
    return { insertions: [{ ...head, added: { ...resolved[0]!.added!, isMember: false } }, ...resolved], wantedNames };
  }

  /** A processor's syntax error would otherwise be reported somewhere in the user's text. */
  private parses(file: ts.SourceFile, edits: TextEdits): boolean {
    const { table, reports } = this.services;
    const { ts } = table.view;
    const [error] = ts.parseErrorsOf(file).length ? [] : ts.parseErrorsOf(ts.parse(file.fileName, edits.text));
    if (!error) return true;
    const { processor, origin } = edits.editBefore(error.start!).added!;
    const message = `The code that ${processor} adds here does not parse: ${messageOf(error, " ")}`;
    reports.push({ code: "editRefused", message, fileName: file.fileName, span: origin });
    return false;
  }

  private declare(file: ts.SourceFile, members: FileEdits["members"]): string | undefined {
    const { table, references, outputs } = this.services;
    const block = (head: string, lines: string[]) =>
      lines.length ? [`${head} {`, ...lines.flatMap((line) => line.split("\n")).map((line) => `  ${line}`), "}"] : [];
    const declarations = [...members].flatMap(([node, added]) => {
      const name = this.exportNameOf(node);
      const parameters = node.typeParameters
        ? `<${node.typeParameters.map((parameter) => parameter.name.text).join(", ")}>`
        : "";
      const side = (isStatic: boolean) =>
        added.filter((member) => member.isStatic === isStatic).flatMap((member) => member.declarations);
      return [...block(`interface ${name}${parameters}`, side(false)), ...block(`namespace ${name}`, side(true))];
    });
    if (!declarations.length) return undefined;
    const format = /\.([cm])ts$/.exec(file.fileName)?.[1] ?? "";
    // The place follows from generatedDir alone, so that two tsconfigs with one generatedDir agree on it.
    const name = `${withoutExtension(relativePath(path.dirname(outputs.directory.root), file.fileName)).replace(/\.\.\//g, "_/")}.members.d.${format}ts`;
    const fileName = outputs.directory.pathOf(name);
    const specifier = JSON.stringify(table.view.reader.modules.specifier(fileName, file));
    const text = [`import ${specifier};`, "", ...block(`declare module ${specifier}`, declarations)].join("\n");
    const { texts, imports } = references.resolve([text], { fileName, inlineTypes: true });
    const all = [...members.values()].flat();
    const processors = [...new Set(all.map(({ processor }) => processor))].join(", ");
    outputs.addSource(name, [...imports, ...texts].join("\n"), processors, [all[0]!.element]);
    return fileName;
  }
}
