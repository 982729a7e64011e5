import "leaflet/dist/leaflet.css";
import "./styles/theme.css";
import "./styles/base.css";
import "./styles/desk.css";
import "./styles/map.css";
import "./styles/pages.css";
import "./styles/rescue.css";
import "./styles/search-map.css";
import { render } from "preact";
import { App } from "./shell/App";
import { listenForShortcuts } from "./shell/shortcuts";
import { applyTheme } from "./shell/theme";

applyTheme();
listenForShortcuts();
render(<App />, document.getElementById("console")!);
