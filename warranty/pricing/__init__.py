"""From the predictive law to money: utility, the optimum, the reserve and the forecast."""
