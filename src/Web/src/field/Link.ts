import { request, uploadLimit, type ApiError } from "../api/client";
import type { Attendance } from "../rescue/types";
import { newId } from "../rescue/words";
import { notify } from "../shell/Notices";
import type { FieldView, Point, Saying } from "./types";

const interval = 3000;
const mostPointsAtOnce = 500;

type Waiting = Saying & { id: string; at: string };

const isPhoto = (saying: Saying) => saying.route === "reports" && saying.photo !== undefined;
export const isHelp = (saying: Saying) => saying.route === "reports" && saying.kind === "help";

/**
 * The page's line to the service. Everything is kept in the phone until the service has acknowledged it, and so is the last
 * briefing: both outlast a reload, or a day in a valley.
 */
export class Link extends EventTarget {
  view: FieldView | null;
  sayings: Waiting[];
  points: Point[];
  state: "connecting" | "connected" | "offline" | "expired" = "connecting";

  private clockError: number;
  private isExchanging = false;
  private isUploading = false;

  constructor(private readonly token: string) {
    super();
    this.view = this.recall("view", null);
    this.sayings = this.recall("sayings", []);
    this.points = this.recall("points", []);
    this.clockError = this.recall("clock", 0);
    setInterval(() => this.exchange(), interval);
    addEventListener("online", () => this.exchange());
    void this.exchange();
  }

  /** What the searcher last said, even if the service has yet to hear it. */
  get attendance(): Attendance | undefined {
    return this.sayings.findLast((saying) => saying.route === "answers")?.attendance ?? this.view?.attendance;
  }

  /** A time on this phone's clock, by the service's. */
  stamp = (time = Date.now()) => new Date(time + this.clockError).toISOString();

  say(saying: Saying): void {
    this.sayings = [...this.sayings, { ...saying, id: newId(), at: this.stamp() }];
    this.keep("sayings", this.sayings);
    void this.exchange();
  }

  track(point: Point): void {
    this.points = [...this.points, point];
    this.keep("points", this.points);
  }

  // A call for help goes first, and an acceptance before the positions that it permits.
  private async exchange(): Promise<void> {
    if (this.isExchanging) return;
    this.isExchanging = true;
    try {
      const next = () => this.sayings.find(isHelp) ?? this.sayings.find((saying) => !isPhoto(saying));
      while (next() || this.points.length > 0) {
        const saying = next();
        await (saying ? this.send(saying) : this.sendPoints());
      }
      await this.refresh();
      this.state = "connected";
      void this.uploadPhotos();
    } catch (error) {
      this.state = (error as ApiError).status === 401 ? "expired" : "offline";
    }
    this.isExchanging = false;
    this.dispatchEvent(new Event("change"));
  }

  // Beside the rest, since one may take minutes.
  private async uploadPhotos(): Promise<void> {
    const photo = this.sayings.find(isPhoto);
    if (!photo || this.isUploading) return;
    this.isUploading = true;
    await this.send(photo).catch(() => undefined);
    this.isUploading = false;
  }

  private async send(saying: Waiting): Promise<void> {
    await this.post(saying.route, saying, isPhoto(saying) ? uploadLimit : undefined);
    if (!isPhoto(saying)) await this.refresh();
    this.sayings = this.sayings.filter(({ id }) => id !== saying.id);
    this.keep("sayings", this.sayings);
  }

  private async sendPoints(): Promise<void> {
    const batch = this.points.slice(0, mostPointsAtOnce);
    await this.post("points", batch);
    this.points = this.points.slice(batch.length);
    this.keep("points", this.points);
  }

  // What is refused for what it says would be refused for ever, and hold up all behind it.
  private post(route: string, body: unknown, limit?: number): Promise<unknown> {
    return request("POST", `/field/${route}`, body, limit).catch((error: ApiError) => {
      if (error.status !== 400 && error.status !== 413) throw error;
      notify(`Not accepted: ${error.message}`, "error");
    });
  }

  private async refresh(): Promise<void> {
    const asked = Date.now();
    const view = await request<FieldView | undefined>("GET", "/field");

    // A captive portal answers 200 with a page of its own.
    if (!view?.now) throw new Error("Something else answered.");
    this.view = view;
    if (Date.now() - asked < 2000) this.clockError = Date.parse(view.now) - (asked + Date.now()) / 2;
    this.keep("clock", this.clockError);
    this.keep("view", view);
  }

  private recall<T>(name: string, otherwise: T): T {
    const kept = localStorage.getItem(`${this.token} ${name}`);
    return kept === null ? otherwise : (JSON.parse(kept) as T);
  }

  private keep(name: string, value: unknown): void {
    try {
      localStorage.setItem(`${this.token} ${name}`, JSON.stringify(value));
    } catch {
      notify("The phone's storage is full. Keep this page open until all is sent.", "error");
    }
    this.dispatchEvent(new Event("change"));
  }
}
