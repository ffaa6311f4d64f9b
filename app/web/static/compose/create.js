// Sends the form as a job, or as a drive if it has many sections or cases.

import { call, postJob } from "../shared/api.js";
import { driveAddress, jobAddress } from "../shared/format.js";
import { uploadOf, withFields } from "./fields.js";
import { stem } from "./source.js";
import { variations } from "./study.js";

const BRIEF_WAIT = { Prefer: "wait=1" };

/** The time keeps it apart from an earlier drive of the same name. */
const driveName = (name) => `${[...name].slice(0, 160).join("")} ${new Date().toLocaleString("sv")}`;

async function uploadDrive(files, varied, isSurvey) {
  const body = uploadOf(files);
  if (!body.has("group")) body.set("group", driveName(files.length > 1 ? "Drive" : stem(files[0])));
  for (const [name, value] of Object.entries(varied)) body.set(name, JSON.stringify(value));
  // One bad section must not hold up a survey, but a bad case is the user's to mend.
  if (isSurvey) body.set("on_invalid", "record");
  await call("v1/jobs/upload/batch", { method: "POST", body });
  return body.get("group");
}

async function postDrive(base, varied) {
  const group = base.group ?? driveName(base.name ?? "Study");
  await call("v1/jobs/batch", { json: { base: { ...base, group }, ...varied } });
  return group;
}

/** `request` and `isDrive` are what the service made of the source. Returns the address of the job or the drive. */
export async function create(source, { request, isDrive }) {
  const varied = await variations();
  // An upload keeps the reader's notes, but cannot take a file's own analysis away.
  const files = (isDrive || withFields({}).analysis || !request.analysis) && (await source.files);
  if (isDrive || Object.keys(varied).length) {
    return driveAddress(await (files ? uploadDrive(files, varied, isDrive) : postDrive(withFields(request), varied)));
  }
  const job = files
    ? await call("v1/jobs/upload", { method: "POST", body: uploadOf(files), headers: BRIEF_WAIT })
    : await postJob(withFields(request), source.from, BRIEF_WAIT);
  return jobAddress(job.id);
}
