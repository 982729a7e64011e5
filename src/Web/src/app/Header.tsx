import { Badge, Button } from "../parts/widgets";
import { useConsole } from "../psap/context";
import { setStatus } from "../psap/status";
import { TopBar } from "../shell/TopBar";

const headsetLabels = { off: "Headset off", connecting: "Headset…", on: "Headset on" };

export function Header({ pages, current, signedOut }: { pages: string[]; current: string; signedOut: () => void }) {
  const { setup, board, headset } = useConsole();
  const me = board.callTakers.find(({ name }) => name === setup.name);
  const canResume = me?.away || me?.status === "wrap-up";

  return (
    <TopBar title={setup.psap} pages={pages} current={current} signedOut={signedOut}>
      <b>{setup.name}</b>
      <Badge word={me?.status ?? "offline"} />
      <Button shortcut="S" onClick={() => setStatus(setup.name, canResume ? "available" : "away")}>
        {canResume ? "Go available" : "Step away"}
      </Button>
      <Button pressed={headset.state !== "off"} onClick={headset.state === "off" ? headset.start : headset.stop}>
        {headsetLabels[headset.state]}
      </Button>
    </TopBar>
  );
}
