// The swarm's fields, built from the OpenAPI document so that the page never repeats the API.

import { call } from "../shared/api.js";
import { byId, html } from "../shared/dom.js";

function control(name, schema) {
  const { type, enum: choices } = schema.anyOf?.[0] ?? schema;
  const usual = schema["x-default"] ?? schema.default;
  if (type !== "boolean" && !choices) {
    const placeholder = usual ?? "Automatic";
    return html("input", { name, type: "number", step: type === "integer" ? 1 : "any", placeholder });
  }
  return html(
    "select",
    { name, "data-json": type === "boolean" },
    html("option", { value: "" }, `Default (${usual})`),
    (choices ?? ["true", "false"]).map((choice) => html("option", {}, choice)),
  );
}

const inPlainWords = (description) => description.replaceAll("`", "").replaceAll("Null", "Empty");

const field = (path, key, schema) =>
  html("label", {}, key.replaceAll("_", " "), control(`${path}/${key}`, schema), html("span", { class: "hint" }, inPlainWords(schema.description)));

let built = false;

export async function buildSwarmFields() {
  if (built) return;
  const { SolverOptions, SwarmOptions } = (await call("openapi.json")).components.schemas;
  if (built) return;
  built = true;
  byId("swarm-fields").append(
    ...["seed", "device"].map((key) => field("solver", key, SolverOptions.properties[key])),
    ...Object.entries(SwarmOptions.properties).map(([key, schema]) => field("solver/pso", key, schema)),
  );
}
