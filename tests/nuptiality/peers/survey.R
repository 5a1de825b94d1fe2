# What R's survey package gives for the DHS model women's file.
#   Rscript survey.R "$DEMOLIT_DATA/dhs_model_women.rda" > survey.csv
suppressPackageStartupMessages({library(survey); library(survival)})
options(survey.lonely.psu = "adjust")
women <- get(load(commandArgs(TRUE)[1]))[c("v005", "v008", "v011", "v012", "v021", "v022", "v025", "v211", "v212", "v511")]
design <- svydesign(~v021, strata = ~v022, weights = ~v005, data = women)
row <- function(...) writeLines(paste(..., sep = ","))
row("event", "place", "ages", "quantity", "estimate", "se")

for (event in c("union", "birth")) for (place in c("all", "urban", "rural")) {
  for (ages in list(c(25, 29), c(45, 49), c(25, 49))) {
    at <- women[[if (event == "union") "v511" else "v212"]]
    own <- update(design, at = ifelse(is.na(at), 99, at))
    own <- subset(own, v012 >= ages[1] & v012 <= ages[2] & (place == "all" | v025 == place))
    say <- function(name, x) row(event, place, paste(ages, collapse = "-"), name, signif(coef(x), 8), signif(SE(x), 8))
    for (age in c(15, 18, 25)) say(paste0("by_", age), svymean(~as.numeric(at < age), own))
    year <- coef(svyquantile(~at, own, 0.5, ci = FALSE))[[1]]
    both <- svymean(~L + U, update(own, L = as.numeric(at < year), U = as.numeric(at <= year)))
    say("median", svycontrast(both, bquote(.(year) + (0.5 - L) / (U - L))))
  }
}

# The product-limit estimate of first births, with the errors of the jackknife.
copies <- as.svrepdesign(design, type = "JKn")
ages <- c(16, 20, 25, 30)
curve <- withReplicates(copies, function(w, data) {
  time <- (ifelse(is.na(data$v211), data$v008, data$v211) - data$v011) / 12
  1 - summary(survfit(Surv(time, !is.na(data$v211)) ~ 1, weights = w, robust = FALSE), times = ages)$surv
})
row("birth", "all", "15-49", paste0("curve_", ages), signif(coef(curve), 8), signif(SE(curve), 8))
