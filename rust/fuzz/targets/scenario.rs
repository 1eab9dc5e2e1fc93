//! A scenario is taken, or refused with a message that names the file.

#![no_main]
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // It must not send us to read whatever file it happens to name.
    if !String::from_utf8_lossy(bytes).replace('\0', "").to_lowercase().contains("trace")
        && let Err(refusal) = dymokit::check_scenario(bytes)
    {
        assert!(refusal.0.contains("study.toml"), "{refusal}");
    }
});
