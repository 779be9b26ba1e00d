// WebKit reports "C" where no locale is set, which uPlot gives to Intl as it loads, and throws.
try {
  Intl.getCanonicalLocales(navigator.language);
} catch {
  Object.defineProperty(navigator, "language", { value: "en" });
}
