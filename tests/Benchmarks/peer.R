# Times one of R's fits of the French frequency model, reading excluded: Rscript peer.R POLICIES FAMILY
# Prints the seconds and the log-likelihood.
given <- commandArgs(TRUE)
policies <- read.csv(given[1], stringsAsFactors = TRUE)
cuts <- list(VehPower = 5:9, VehAge = c(1, 11), DrivAge = c(21, 26, 31, 41, 51, 71))
for (name in names(cuts)) policies[[name]] <- cut(policies[[name]], c(-Inf, cuts[[name]], Inf), right = FALSE)
terms <- "ClaimNb ~ Area + VehBrand + VehGas + Region + VehPower + VehAge + DrivAge + BonusMalus + log(Density) + offset(log(Exposure))"

began <- Sys.time()
model <- if (given[2] == "poisson") {
  glm(as.formula(terms), family = poisson, data = policies)
} else if (given[2] == "negbin") {
  MASS::glm.nb(as.formula(terms), data = policies)
} else {
  pscl::zeroinfl(as.formula(paste(terms, "| 1")), data = policies)
}
cat(format(c(as.numeric(Sys.time() - began, units = "secs"), logLik(model)), digits = 12))
