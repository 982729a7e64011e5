import { request, uploadLimit, type ApiError } from "../api/client";
import { notify } from "../notices/Notices";
import type { Attendance } from "../rescue/types";
import { newId } from "../rescue/values";
import type { FieldView, Point, Submission } from "./types";

const interval = 3000;
const maxPointsPerRequest = 500;

// Phones may hold unsent items under this key, so it must not change.
const queueKey = "sayings";

type Queued = Submission & { id: string; at: string };

const isPhoto = (submission: Submission) => submission.route === "reports" && submission.photo !== undefined;
export const isHelp = (submission: Submission) => submission.route === "reports" && submission.kind === "help";

/**
 * The page's connection to the service. Submissions and points stay in local storage until the service acknowledges them. The
 * last briefing is stored too, so the page survives a reload while it is offline.
 */
export class Link extends EventTarget {
  view: FieldView | null;
  queue: Queued[];
  points: Point[];
  state: "connecting" | "connected" | "offline" | "expired" = "connecting";

  private clockOffset: number;
  private isSyncing = false;
  private isUploading = false;

  constructor(private readonly token: string) {
    super();
    this.view = this.load("view", null);
    this.queue = this.load(queueKey, []);
    this.points = this.load("points", []);
    this.clockOffset = this.load("clock", 0);
    setInterval(() => this.sync(), interval);
    addEventListener("online", () => this.sync());
    void this.sync();
  }

  /** The searcher's latest answer, even if it has not been sent yet. */
  get attendance(): Attendance | undefined {
    return this.queue.findLast((submission) => submission.route === "answers")?.attendance ?? this.view?.attendance;
  }

  /** Converts a time on this phone's clock to the service's clock. */
  stamp = (time = Date.now()) => new Date(time + this.clockOffset).toISOString();

  submit(submission: Submission): void {
    this.queue = [...this.queue, { ...submission, id: newId(), at: this.stamp() }];
    this.store(queueKey, this.queue);
    void this.sync();
  }

  track(point: Point): void {
    this.points = [...this.points, point];
    this.store("points", this.points);
  }

  // A call for help goes first, and an acceptance before the positions that it permits.
  private async sync(): Promise<void> {
    if (this.isSyncing) return;
    this.isSyncing = true;
    try {
      const next = () => this.queue.find(isHelp) ?? this.queue.find((submission) => !isPhoto(submission));
      while (next() || this.points.length > 0) {
        const submission = next();
        await (submission ? this.send(submission) : this.sendPoints());
      }
      await this.refresh();
      this.state = "connected";
      void this.uploadPhotos();
    } catch (error) {
      this.state = (error as ApiError).status === 401 ? "expired" : "offline";
    }
    this.isSyncing = false;
    this.dispatchEvent(new Event("change"));
  }

  // Photos are sent in parallel with everything else, because one may take minutes.
  private async uploadPhotos(): Promise<void> {
    const photo = this.queue.find(isPhoto);
    if (!photo || this.isUploading) return;
    this.isUploading = true;
    await this.send(photo).catch(() => undefined);
    this.isUploading = false;
  }

  private async send(submission: Queued): Promise<void> {
    await this.post(submission.route, submission, isPhoto(submission) ? uploadLimit : undefined);
    if (!isPhoto(submission)) await this.refresh();
    this.queue = this.queue.filter(({ id }) => id !== submission.id);
    this.store(queueKey, this.queue);
  }

  private async sendPoints(): Promise<void> {
    const batch = this.points.slice(0, maxPointsPerRequest);
    await this.post("points", batch);
    this.points = this.points.slice(batch.length);
    this.store("points", this.points);
  }

  // A request that is invalid or too large is dropped, because retrying it would block the queue for ever.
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
    if (Date.now() - asked < 2000) this.clockOffset = Date.parse(view.now) - (asked + Date.now()) / 2;
    this.store("clock", this.clockOffset);
    this.store("view", view);
  }

  private load<T>(name: string, otherwise: T): T {
    const kept = localStorage.getItem(`${this.token} ${name}`);
    return kept === null ? otherwise : (JSON.parse(kept) as T);
  }

  private store(name: string, value: unknown): void {
    try {
      localStorage.setItem(`${this.token} ${name}`, JSON.stringify(value));
    } catch {
      notify("The phone's storage is full. Keep this page open until all is sent.", "error");
    }
    this.dispatchEvent(new Event("change"));
  }
}
