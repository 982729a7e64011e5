// Runs on the browser's audio thread: turns the microphone into 20 ms frames, and frames from the PSAP into sound.

declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare function registerProcessor(name: string, processor: new () => AudioWorkletProcessor): void;

const frameLength = 320;
const reserve = 3 * frameLength;
const maxQueued = 12 * frameLength;

class HeadsetProcessor extends AudioWorkletProcessor {
  private frame = new Int16Array(frameLength);
  private filled = 0;
  private readonly ring = new Float32Array(2 * maxQueued);
  private written = 0;
  private read = 0;
  private isFlowing = false;

  constructor() {
    super();
    this.port.onmessage = ({ data }: MessageEvent<ArrayBuffer>) => {
      for (const sample of new Int16Array(data)) this.ring[this.written++ % this.ring.length] = sample / 32768;

      // Drop the backlog after a stall, or it would delay the audio for the rest of the call.
      if (this.written - this.read > maxQueued) this.read = this.written - reserve;
    };
  }

  process([microphone]: Float32Array[][], [speaker]: Float32Array[][]): boolean {
    for (const sample of microphone?.[0] ?? []) {
      this.frame[this.filled++] = Math.max(-1, Math.min(1, sample)) * 32767;
      if (this.filled === frameLength) {
        this.port.postMessage(this.frame.buffer, [this.frame.buffer]);
        this.frame = new Int16Array(frameLength);
        this.filled = 0;
      }
    }

    const output = speaker![0]!;
    this.isFlowing = this.written - this.read >= (this.isFlowing ? output.length : reserve);
    for (let at = 0; at < output.length; at++) output[at] = this.isFlowing ? this.ring[this.read++ % this.ring.length]! : 0;
    return true;
  }
}

registerProcessor("headset", HeadsetProcessor);
