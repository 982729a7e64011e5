import type { FunctionComponent } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import { Admin } from "../admin/Admin";
import { useLive } from "../api/live";
import type { Board, Setup } from "../api/types";
import { Desk } from "../desk/Desk";
import { OwnCallsBar } from "../desk/OwnCallsBar";
import { callerOf } from "../format";
import { useHeadset } from "../headset/useHeadset";
import { ConsoleContext } from "../psap/context";
import { ownCalls, ownParty } from "../psap/ownCalls";
import { hasRole, type Role } from "../psap/roles";
import { useOpenCall } from "../psap/useOpenCall";
import { Disconnected } from "../shell/Disconnected";
import { useHash } from "../shell/useHash";
import { AlarmBanner } from "../supervise/AlarmBanner";
import { DiversionBar } from "../supervise/Diversion";
import { Log } from "../supervise/Log";
import { Reports } from "../supervise/Reports";
import { Wallboard } from "../supervise/Wallboard";
import { Header } from "./Header";

const pages: { name: string; role: Role; View: FunctionComponent }[] = [
  { name: "Calls", role: "call-taker", View: Desk },
  { name: "Wallboard", role: "supervisor", View: Wallboard },
  { name: "Log", role: "supervisor", View: Log },
  { name: "Reports", role: "supervisor", View: Reports },
  { name: "Admin", role: "administrator", View: Admin },
];

interface Props {
  setup: Setup;
  signedOut: () => void;
}

function Pages({ setup, board, signedOut }: Props & { board: Board }) {
  const own = useMemo(() => ownCalls(board.calls, setup), [board, setup]);
  const ringing = own.find((call) => ownParty(call, setup)!.status < 200);
  const headset = useHeadset(ringing !== undefined);
  const hash = useHash();
  const allowed = pages.filter((page) => hasRole(setup, page.role));
  const page = allowed.find(({ name }) => name.toLowerCase() === hash) ?? pages[0]!;
  const openCall = useOpenCall(own, page.View === Desk);
  const title = `${ringing ? `Ringing: ${callerOf(ringing)}` : page.name} · ${setup.psap}`;
  useEffect(() => {
    document.title = title;
  }, [title]);

  return (
    <ConsoleContext.Provider value={{ setup, board, headset, openCall }}>
      <Header pages={allowed.map(({ name }) => name)} current={page.name} signedOut={signedOut} />
      <AlarmBanner />
      <DiversionBar />
      <OwnCallsBar isDeskShown={page.View === Desk} />
      <page.View />
    </ConsoleContext.Provider>
  );
}

/** Everything behind the sign-in. */
export function Workspace({ setup, signedOut }: Props) {
  const { board, lostAt } = useLive<Board>(signedOut);
  return (
    <div class="workspace">
      <Disconnected since={lostAt}>What you see may be out of date; SIP phones still work.</Disconnected>
      {board && <Pages setup={setup} board={board} signedOut={signedOut} />}
    </div>
  );
}
