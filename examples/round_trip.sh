#!/bin/sh
# Submit an outline, wait for its map, and save the coefficients. Needs curl and jq.
set -eu
url=${CAVITYMAP_URL:-http://127.0.0.1:8000}
call() { curl --silent --show-error --fail --header "Authorization: Bearer ${CAVITYMAP_KEY:-none}" "$@"; }

# With an idempotency key, a retry never makes a second job.
job=$(call --retry 5 "$url/v1/jobs" --header "Idempotency-Key: ellipse-$(date +%s)-$$" \
    --header "Content-Type: application/json" --data "@$(dirname "$0")/ellipse.json")
id=$(printf %s "$job" | jq -r .id)

while printf %s "$job" | jq -e '.status == "queued" or .status == "running"' >/dev/null; do
    job=$(call --retry 5 "$url/v1/jobs/$id" --header "Prefer: wait=20")
done

printf %s "$job" | jq -r 'if .result then "alpha = \(.result.map.alpha)" else error(.error.message // .status) end'
call "$url/v1/jobs/$id/coefficients.csv" --output coefficients.csv
