// A user's program on the types that openapi-typescript makes.

import createClient from "openapi-fetch";
import type { paths } from "./schema.js";

declare const process: { argv: string[] };

const client = createClient<paths>({ baseUrl: process.argv[2] });
const profile = { points: [[3, -5], [-3, -5]], bulges: [1, 1] };
const created = await client.POST("/v1/jobs", { body: { profile, solver: { terms: 2 } } });
if (created.error) throw new Error(created.error.detail);

const path = { id: created.data.id };
const job = await client.GET("/v1/jobs/{id}", { params: { path, header: { prefer: "wait=60" } } });
console.log(job.data?.result?.map.alpha.toFixed(3));

const picture = await client.GET("/v1/jobs/{id}/plot.png", { params: { path }, parseAs: "blob" });
console.log(await picture.data?.slice(1, 4).text());
