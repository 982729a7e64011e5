import openapiTS, { astToString } from "openapi-typescript";
import { format, resolveConfig } from "prettier";

const header = "// Generated from the service's OpenAPI document by `npm run types`. Do not edit.\n\n";

/** Narrows a schema to what the services really send, where their documents cannot say it. */
function narrow(schema) {
  // The documents mark a member with a default as optional, because a request may omit it. A response has every member.
  if (schema.properties) schema.required = Object.keys(schema.properties);

  // An array of numbers inside another array is always a latitude and a longitude.
  if (schema.items?.items?.type === "number") {
    schema.items = { type: "array", prefixItems: [schema.items.items, schema.items.items] };
  } else if (schema.items) {
    narrow(schema.items);
  }

  for (const property of Object.values(schema.properties ?? {})) narrow(property);
}

/** The TypeScript for a document's schemas. It has no comments, so rewording a description does not change it. */
export async function schemaTypes(document, path) {
  const { schemas } = structuredClone(document.components);
  Object.values(schemas).forEach(narrow);
  const nodes = await openapiTS({ openapi: document.openapi, info: document.info, components: { schemas } });
  const components = nodes.filter((node) => node.name?.text === "components");
  const source = astToString(components, { formatOptions: { removeComments: true } });
  return format(header + source, { ...(await resolveConfig(path)), filepath: path });
}
