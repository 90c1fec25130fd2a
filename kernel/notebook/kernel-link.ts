import type { Content } from "../protocol/message.ts";

/** A running kernel, as the notebook runner needs it. */
export interface KernelLink {
  /** Runs a cell, hands over each of its broadcast messages, and gives its reply. It rejects if the kernel dies. */
  execute(code: string, receive: (type: string, content: Content) => void): Promise<Content>;
  interrupt(): void;
  close(): Promise<void>;
}
