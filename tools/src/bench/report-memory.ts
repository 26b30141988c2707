// Preloaded into a measured process: its last line on standard error is its peak memory in MB.
process.on('exit', () => console.error(process.resourceUsage().maxRSS / 1024));
