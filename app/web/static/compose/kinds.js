// What happens at an opening's wall. A request has no such field, and shows it by the parts that it holds, so
// the form adds a `kind` to the request and to each neighbour.

export const KIND = {
  path: "kind",
  label: "Analysis",
  help: "What happens at the wall. For settlement behind a shield, choose volume loss.",
  kind: "choice",
  default: null,
  unset: "none: the map alone",
  choices: [
    { value: "unlined", label: "Unlined excavation" },
    { value: "lined", label: "Excavation with a lining" },
    { value: "loss", label: "Settlement from volume loss" },
  ],
};

export const NEIGHBOUR_KIND = {
  ...KIND,
  label: "Wall",
  help: "What happens at this opening's wall.",
  unset: "as main",
  choices: [{ value: "unlined", label: "Unlined" }, { value: "lined", label: "Lined" }, { value: "loss", label: "Volume loss" }],
};

const kindOf = (opening) => (opening.volume_loss ? "loss" : opening.lining ? "lined" : "unlined");

/** A request as the form holds it. A neighbour whose wall is the main one's has no kind. */
export function withKinds(request) {
  const { analysis } = request;
  if (!analysis) return request;
  const neighbours = analysis.neighbours?.map(({ same_wall, ...each }) => (same_wall ? each : { ...each, kind: kindOf(each) }));
  return { ...request, kind: kindOf(analysis), analysis: { ...analysis, neighbours } };
}

/** The inverse of `withKinds`. */
export function withoutKinds({ kind: _, analysis, ...request }) {
  const neighbours = analysis?.neighbours?.map(({ kind, ...each }) => (kind ? each : { ...each, same_wall: true }));
  return { ...request, analysis: analysis && { ...analysis, neighbours } };
}
