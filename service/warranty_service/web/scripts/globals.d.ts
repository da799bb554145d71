/** A schema of the service's own description, from which `npm run lint` generates these types. */
type Api<Name extends keyof Schemas> = Schemas[Name];
type Schemas = import("../../../../build/api.js").components["schemas"];

type Child = Node | string | false | null | undefined | Child[];
type Kind = "studies" | "closes" | "batches";
/** The reader's options, by name. In a change to them, an empty value takes one back. */
type Options = Record<string, string>;
