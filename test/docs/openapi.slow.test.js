// The example's processor on a harder application, beside what that application does when it runs.
const path = require("node:path");
const { Project } = require("../support/project.js");
const { checkout, readFiles } = require("../support/sandbox.js");

const APPLICATION = `
import { All, applyDecorators, Body, Controller, Get, Head, HttpCode, Module, Param, Post, Version, VERSION_NEUTRAL, VersioningType } from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import { Exclude } from "class-transformer";
import { IsOptional } from "class-validator";
import { of, type Observable } from "rxjs";

type Json = string | Json[] | { [key: string]: Json };
export class Pet { name!: string; @IsOptional() age!: number; @Exclude() secret!: string; protected mood = 1; friends!: Pet[]; }
const Action = (path: string) => applyDecorators(Post(path), HttpCode(202));

abstract class Crud<T> {
  @Get(":id") find(@Param("id") id: string): Observable<T> { return of({ id } as T); }
}
@Controller({ path: ["pets", "animals"], version: "1" })
class Pets extends Crud<Pet> {
  @Action(":id/rename") rename(@Body("name") name: string): Json { return name; }
  @Version(["2", VERSION_NEUTRAL]) @Head() count(): number { return 1; }
  @Get("all/twice") first(): string { return ""; }
  @Get("all/twice") second(): number { return 1; }
  @All("all/any") any(): Map<string, string> { return new Map(); }
}
@Module({ controllers: [Pets] })
class App {}

void NestFactory.create(App, { logger: false }).then(async (app) => {
  await app.setGlobalPrefix("api").enableVersioning({ type: VersioningType.URI }).init();
  const routes = app.getHttpAdapter().getInstance().router.stack.flatMap((layer: any) => layer.route ?? []);
  console.log(JSON.stringify(routes.flatMap((route: any) => Object.keys(route.methods).map((verb) => verb + " " + route.path))));
  await app.close();
});`;

test.each(["6.0", "7.1"])("the document has the routes of the running application, on %s", (version) => {
  const files = Object.entries(readFiles(path.join(checkout, "examples/openapi"))).filter(
    ([name]) => !/^(src|dist)\//.test(name),
  );
  const config = JSON.parse(Object.fromEntries(files)["tsconfig.json"]);
  config.compilerOptions.plugins[0].processorOptions = { prefix: "api", versioning: "uri" };
  const project = new Project(
    { ...Object.fromEntries(files), "tsconfig.json": config, "src/main.ts": APPLICATION },
    { version },
  );
  const { status, output } = project.compile();
  expect([status, [...new Set(output.match(/(?<=warning TS\d+: ).*/g))].sort()]).toEqual([
    0,
    [
      "The document cannot say what 'Map<string, string>' is in JSON.",
      "'Pets.first' handles get /api/v1/animals/all/twice first, so this is left out.",
      "'Pets.first' handles get /api/v1/pets/all/twice first, so this is left out.",
    ].sort(),
  ]);
  const { paths, components } = JSON.parse(project.read("src/generated/openapi.json"));
  const documented = Object.entries(paths).flatMap(([route, verbs]) =>
    Object.keys(verbs).map((verb) => `${verb} ${route}`),
  );
  const running = JSON.parse(project.node("dist/main.js").output)
    .map((route) => route.replace(/:(\w+)/g, "{$1}"))
    .filter((route) => /^(get|post|put|patch|delete|head|options) /.test(route));
  expect(new Set(documented)).toEqual(new Set(running));

  const schemaOf = ({ content }) => content["application/json"].schema;
  const { post } = paths["/api/v1/pets/{id}/rename"];
  expect(post.parameters).toEqual([{ name: "id", in: "path", required: true, schema: { type: "string" } }]);
  expect(schemaOf(post.requestBody)).toEqual({
    type: "object",
    properties: { name: { type: "string" } },
    required: ["name"],
  });
  expect(JSON.stringify(schemaOf(post.responses[202]))).toContain("#/components/schemas/Json");
  expect(schemaOf(paths["/api/v1/pets/{id}"].get.responses[200])).toEqual({ $ref: "#/components/schemas/Pet" });
  expect(schemaOf(paths["/api/v1/pets/all/twice"].get.responses[200])).toEqual({ type: "string" });
  expect([Object.keys(components.schemas.Pet.properties), components.schemas.Pet.required]).toEqual([
    ["name", "age", "friends"],
    ["name", "friends"],
  ]);
});
