/** Signals the runner and the programs that it started, which form its process group. Windows has no groups. */
export function signalGroup(runnerPid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(process.platform === "win32" ? runnerPid : -runnerPid, signal);
  } catch {
    // They have all ended.
  }
}
