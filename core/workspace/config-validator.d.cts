import type { ValidateFunction } from "ajv";

/** Checks a value against config.schema.json. The build has Ajv generate it, so that no run has to load Ajv. */
declare const validate: ValidateFunction;

export = validate;
