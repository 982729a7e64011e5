import workletUrl from "./worklet?worker&url";

const takenOver = 4000;

// A second of audio. Past that the connection is stalled, and more would only arrive late.
const maxUnsent = 32_000;

interface LinkEvents {
  connected(isUp: boolean): void;
  ended(why: string): void;
}

/** The microphone and the speaker, joined to the PSAP's mixer by a WebSocket that reconnects until it is closed. */
export class AudioLink {
  private socket?: WebSocket;
  private isClosed = false;

  private constructor(
    private readonly context: AudioContext,
    private readonly microphone: MediaStream,
    private readonly node: AudioWorkletNode,
    private readonly events: LinkEvents,
  ) {
    node.port.onmessage = ({ data }: MessageEvent<ArrayBuffer>) => {
      if (this.socket?.readyState === WebSocket.OPEN && this.socket.bufferedAmount < maxUnsent) this.socket.send(data);
    };
    microphone.getAudioTracks()[0]?.addEventListener("ended", () => events.ended("The microphone was unplugged."));
    this.connect();
  }

  static async open(events: LinkEvents): Promise<AudioLink> {
    if (!isSecureContext) throw new Error("a browser gives its microphone only to pages on HTTPS or on this computer");
    const microphone = await navigator.mediaDevices.getUserMedia({ audio: { echoCancellation: true } });
    const context = new AudioContext({ sampleRate: 16_000, latencyHint: "interactive" });
    await context.audioWorklet.addModule(workletUrl);
    const node = new AudioWorkletNode(context, "headset", { channelCount: 1, channelCountMode: "explicit" });
    context.createMediaStreamSource(microphone).connect(node).connect(context.destination);

    // A browser may block audio until the page is clicked. No call must be offered to a headset that cannot play it.
    addEventListener("pointerdown", () => void context.resume(), { once: true });
    await context.resume();
    return new AudioLink(context, microphone, node, events);
  }

  /** Two short notes. */
  ring(): void {
    const start = this.context.currentTime;
    const tone = new OscillatorNode(this.context, { frequency: 880 });
    tone.frequency.setValueAtTime(1100, start + 0.15);
    tone.connect(new GainNode(this.context, { gain: 0.12 })).connect(this.context.destination);
    tone.start(start);
    tone.stop(start + 0.3);
  }

  close(): void {
    this.isClosed = true;
    this.socket?.close();
    for (const track of this.microphone.getTracks()) track.stop();
    void this.context.close();
  }

  private connect(): void {
    if (this.isClosed) return;
    const socket = (this.socket = new WebSocket(`${location.origin.replace(/^http/, "ws")}/api/headset`));
    socket.binaryType = "arraybuffer";
    socket.addEventListener("open", () => this.events.connected(true));
    socket.addEventListener("message", ({ data }: MessageEvent<ArrayBuffer>) => this.node.port.postMessage(data, [data]));
    socket.addEventListener("close", ({ code }) => {
      if (this.isClosed) return;
      if (code === takenOver) return this.events.ended("Another page has taken over your headset.");
      this.events.connected(false);
      setTimeout(() => this.connect(), 500);
    });
  }
}
