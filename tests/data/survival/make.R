# Writes this folder's files: a simulated cohort with ties, strata and late entry, and what R's survival makes of it.
library(survival)
set.seed(1)
n <- 400
cohort <- data.frame(X = rep(0:1, n / 2), site = sample(3, n, replace = TRUE), entry = round(runif(n, 0, 2), 1))
cohort$M1 <- round(0.8 * cohort$X + rnorm(n), 4)
rate <- exp(0.4 * cohort$X + 0.6 * cohort$M1) / cohort$site
cohort$time <- round(cohort$entry + 0.1 + rexp(n, rate)^(0.5 + 0.3 * cohort$X), 1)
cohort$status <- rbinom(n, 1, 0.75)
write.csv(cohort, "cohort.csv", row.names = FALSE)

horizon <- 2
models <- list(
    plain = Surv(time, status) ~ X + M1,
    strata = Surv(time, status) ~ X + M1 + strata(site),
    entry = Surv(entry, time, status) ~ X + M1,
    both = Surv(entry, time, status) ~ X + M1 + strata(site)
)
rows <- NULL
for (name in names(models)) for (ties in c("efron", "breslow")) {
    fit <- coxph(models[[name]], cohort, ties = ties)
    alone <- coxph(update(models[[name]], . ~ . - M1), cohort, ties = ties)
    alpha <- coef(lm(if (name %in% c("strata", "both")) M1 ~ X + factor(site) else M1 ~ X, cohort))[["X"]]
    # Everyone's risk by the horizon, with the exposure set apart for the direct path and for the mediator.
    risk <- function(direct, mediated) {
        world <- transform(cohort, M1 = M1 + alpha * (mediated - X), X = direct, entry = 0, time = horizon)
        mean(1 - exp(-predict(fit, world, type = "expected")))
    }
    values <- list(
        coef = coef(fit), se = sqrt(diag(vcov(fit))), total = c(coef(alone), sqrt(vcov(alone))),
        zph = cox.zph(fit)$table[1:2, "p"], concordance = fit$concordance[["concordance"]],
        risks = c(risk(1, 1) - risk(0, 0), risk(1, 0) - risk(0, 0), risk(1, 1) - risk(1, 0))
    )
    rows <- rbind(rows, data.frame(model = name, ties, quantity = rep(names(values), lengths(values)), value = unlist(values)))
}
curve <- summary(survfit(Surv(entry, time, status) ~ 1, cohort), times = 1:3)$surv
rows <- rbind(rows, data.frame(model = "entry", ties = "efron", quantity = "kaplan_meier", value = curve))
write.csv(rows, "results.csv", row.names = FALSE)
