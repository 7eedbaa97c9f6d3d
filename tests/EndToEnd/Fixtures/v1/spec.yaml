# On simulated data.
version: 1
name: fixture
currency: EUR
policies: {file: simulated-policies.csv, id: id, period: year, exposure: exposure, decimal: point}
claims: {file: simulated-claims.csv, policy: id, period: year, amount: amount}
factors:
  area: {groups: {outside: [town, country]}, base: city}
  fuel: {}
  age: {bands: [30, 60]}
  power: {type: numeric, transform: log}
frequency: {family: negbin, factors: [area, age, power, "area:age"], fixed: {fuel: {diesel: 1.1}}}
severity: {family: auto, factors: [area], select: backward}
tail: {threshold: 2000, limit: 1000000}
credibility: {classes: [district]}
rebalance: true
bonus_malus: {floor: 0.5, cap: 3}
loadings: {safety: 0.05, fixed_expense: 20, variable_expense: 0.03, commission: 0.1, minimum_premium: 100, tax: 0.12}
