// The kinds of analysis. A request has no such field: it shows its kind by the parts that it holds.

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

export const kindOf = (analysis) => analysis && (analysis.volume_loss ? "loss" : analysis.lining ? "lined" : "unlined");
