import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import createClient from "openapi-fetch";
import type { components, paths } from "./build/warranty.js";

const client = createClient<paths>({
  baseUrl: process.env.WARRANTY_URL,
  headers: { Authorization: `Bearer ${process.env.WARRANTY_KEY}` },
});
const body: components["schemas"]["StudyRequest"] = JSON.parse(readFileSync("../../paper.json", "utf8"));

let answer = await client.POST("/v1/studies", { body, params: { header: { "Idempotency-Key": randomUUID() } } });
while (answer.data && answer.response.status === 202) {
  const params = { path: { id: answer.data.id }, header: { Prefer: "wait=30" } };
  answer = await client.GET("/v1/studies/{id}", { params });
}
if (!answer.data?.result) throw new Error(`No result: ${JSON.stringify(answer.error ?? answer.data)}`);
console.log("w1 =", answer.data.result.optimum.w1);

const catalogue: components["schemas"]["BatchRequest"] = JSON.parse(readFileSync("../../catalogue.json", "utf8"));
let batch = await client.POST("/v1/batches", { body: catalogue, params: { header: { "Idempotency-Key": randomUUID() } } });
while (batch.data && batch.response.status === 202) {
  const params = { path: { id: batch.data.id }, header: { Prefer: "wait=30" } };
  batch = await client.GET("/v1/batches/{id}", { params });
}
if (!batch.data) throw new Error(`No batch: ${JSON.stringify(batch.error)}`);
const table = await client.GET("/v1/batches/{id}/table", { params: { path: { id: batch.data.id } } });
if (typeof table.data !== "object") throw new Error(`No table: ${JSON.stringify(table.error)}`);
console.log("rows =", table.data.rows.map((row) => `${row.reference} ${row.status}`).join(", "));

const books: components["schemas"]["CloseRequest"] = JSON.parse(readFileSync("../../close.json", "utf8"));
let close = await client.POST("/v1/closes", { body: books, params: { header: { "Idempotency-Key": randomUUID() } } });
while (close.data && close.response.status === 202) {
  const params = { path: { id: close.data.id }, header: { Prefer: "wait=30" } };
  close = await client.GET("/v1/closes/{id}", { params });
}
if (!close.data?.result) throw new Error(`No close: ${JSON.stringify(close.error ?? close.data)}`);
console.log("provision =", close.data.result.total.provision.cost);

body.economics.price = -1;
const { error } = await client.POST("/v1/studies", { body });
if (error?.errors) console.log(error.status, error.errors[0].pointer, error.errors[0].detail);
