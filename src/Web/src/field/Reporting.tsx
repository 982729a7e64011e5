import { useState } from "preact/hooks";
import { timeOf } from "../format";
import { notify } from "../notices/Notices";
import { FileButton } from "../parts/FileButton";
import { Button, Field } from "../parts/widgets";
import { spotOf } from "../rescue/values";
import { isHelp, type Link } from "./Link";
import type { Point, ReportKind } from "./types";

const maxSide = 1280;

// An older fix is too stale to send as their position.
const freshFor = 120_000;

/** A JPEG in base64, small enough for a weak signal. */
async function shrunk(file: File): Promise<string> {
  const picture = await createImageBitmap(file);
  const scale = Math.min(1, maxSide / Math.max(picture.width, picture.height));
  const canvas = Object.assign(document.createElement("canvas"), {
    width: scale * picture.width,
    height: scale * picture.height,
  });
  canvas.getContext("2d")!.drawImage(picture, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL("image/jpeg", 0.7).split(",")[1]!;
}

/** Opens the phone's own texting app, with the position written in. */
function SmsLink({ link, here, words, children }: { link: Link; here: Point | null; words: string; children: string }) {
  const place =
    here && `geo:${here.spot.latitude.toFixed(5)},${here.spot.longitude.toFixed(5)};u=${Math.ceil(here.accuracyMetres)}`;
  const body = `${words} ${place ?? ""}`.trim();
  return link.view?.smsNumber && body ? (
    <a class="button" href={`sms:${link.view.smsNumber}?body=${encodeURIComponent(body)}`}>
      {children}
    </a>
  ) : null;
}

/** Help, finds, photos and notes; and SMS, for when data does not get through. */
export function Reporting({ link, latest }: { link: Link; latest: Point | null }) {
  const [text, setText] = useState("");
  const here = latest && Date.parse(link.stamp()) - Date.parse(latest.at) < freshFor ? latest : null;
  const report = (kind: ReportKind, photo?: string) => {
    link.submit({ route: "reports", kind, text, spot: here?.spot ?? null, photo });
    setText("");

    // A call for help is sent at once. The position follows when there is a fix.
    if (kind === "help" && !here) {
      const follow = ({ coords }: GeolocationPosition) =>
        link.submit({ route: "reports", kind, text: "I am here.", spot: spotOf([coords.latitude, coords.longitude]) });
      navigator.geolocation.getCurrentPosition(follow, null, { enableHighAccuracy: true });
    }
  };
  const sendPhoto = (file: File) =>
    shrunk(file).then(
      (photo) => report("photo", photo),
      () => notify("That file cannot be read as a picture.", "error"),
    );
  const help = link.view?.ownHelp;

  return (
    <section class="panel stack" aria-label="Report">
      {link.queue.some(isHelp) ? (
        <div class="notice grave stack" role="alert">
          Your call for help has NOT gone yet. It goes as soon as it can. Also try SMS, your radio, or 911.
          <SmsLink link={link} here={here} words="SOS">
            Text for help
          </SmsLink>
        </div>
      ) : (
        help && (
          <p class="notice" role="status">
            Your call for help of {timeOf(help.at)}{" "}
            {help.isTakenUp ? "has been taken up." : "has arrived. Nobody has taken it up yet."}
          </p>
        )
      )}
      <Field name="What do you see?">
        <input value={text} maxLength={2000} onInput={(event) => setText(event.currentTarget.value)} />
      </Field>
      <div class="choices">
        <Button tone="go" onClick={() => report("find")}>
          Find
        </Button>
        <FileButton accept="image/*" onFile={sendPhoto}>
          Photo
        </FileButton>
        <Button disabled={!text.trim()} onClick={() => report("note")}>
          Note
        </Button>
      </div>
      <Button tone="stop" onClick={() => report("help")}>
        I need help
      </Button>
      {link.state === "offline" && (
        <SmsLink link={link} here={here} words="">
          Text my position
        </SmsLink>
      )}
    </section>
  );
}
