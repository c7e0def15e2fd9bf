//! Keeps a long run's memory level.

/// Hands freed memory back to the system. glibc keeps it in a pool for each thread, and over many reels
/// every pool would grow to the most that any thread has needed.
pub(super) fn release_freed() {
    #[cfg(target_env = "gnu")]
    {
        // SAFETY: this is glibc's signature, and any thread may call it at any time.
        unsafe extern "C" {
            safe fn malloc_trim(keep: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}
