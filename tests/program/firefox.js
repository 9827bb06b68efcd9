// Firefox opens the page that it is given and nothing else, and looks up no host.
user_pref("browser.aboutwelcome.enabled", false);
user_pref("browser.preonboarding.enabled", false);
user_pref("browser.startup.homepage_override.mstone", "ignore");
user_pref("datareporting.policy.dataSubmissionEnabled", false);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.dns.disabled", true);
user_pref("termsofuse.bypassNotification", true);
