import { act } from "../api/client";
import { notify } from "../notices/Notices";
import { Button } from "../parts/widgets";
import { useConsole } from "../psap/context";
import { setStatus } from "../psap/status";
import type { Picking } from "./picking";

/** Has a simulated caller ring in from a point on the map. It makes the user ready to take the call first. */
export function Practice({ ask }: { ask: (picking: Picking) => void }) {
  const { setup, board, headset } = useConsole();
  const begin = (text: boolean) => {
    if (board.callTakers.find(({ name }) => name === setup.name)?.status === "offline") headset.start();
    ask({
      prompt: `Click where the test ${text ? "text" : "call"} comes from.`,
      done: async ([latitude, longitude]) => {
        await setStatus(setup.name, "available");
        if (await act("POST", "/practice-calls", { latitude, longitude, text })) {
          notify(`${text ? "Texting" : "Dialling"} 911. It goes to whichever PSAP serves that point.`);
        }
      },
    });
  };
  return (
    <>
      <Button tone="main" onClick={() => begin(false)}>
        Place a test call
      </Button>
      <Button onClick={() => begin(true)}>Send a test text</Button>
    </>
  );
}
