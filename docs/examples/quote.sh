#!/bin/sh
# Prices a risk on `ratebook serve --demo`, as JSON over HTTP.
curl --silent --show-error --fail-with-body "${1:-http://localhost:5080}/v1/price" --json '{
  "input": {
    "tariff": "demo",
    "risk": {
      "driver_age": "24", "area": "suburban", "region": "R07", "make": "M6", "power_hp": "75", "engine_cc": "1200",
      "car_age": "4", "cover": "liability", "customer": "renewal", "payment": "instalments", "owners": "one", "district": "D01"
    },
    "history": { "years": 2, "claims": 0 }
  }
}'
