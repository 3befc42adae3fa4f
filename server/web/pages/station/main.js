/** The central station. */

import { BedPage } from "../bed/page.js";
import { Annunciator } from "../lib/annunciator.js";
import { byId, setText } from "../lib/dom.js";
import { formatTime } from "../lib/format.js";
import { addMenu } from "../lib/menu.js";
import { addressed } from "../lib/tabs.js";
import { Ward } from "../lib/ward.js";
import { Waves } from "../lib/waves.js";
import { AlarmBar } from "./alarm-bar.js";
import { Chooser } from "./chooser.js";
import { Grid } from "./grid.js";

const ward = new Ward(new URLSearchParams(location.search));
const waves = new Waves(ward);
const annunciator = new Annunciator(ward, byId("banners"));
const alarmBar = new AlarmBar(ward);
const chooser = new Chooser(byId("alarm-count"));
const grid = new Grid(byId("grid"), ward, waves);
const bedPage = new BedPage(byId("bed"), ward, waves);

function show() {
  const { alarms, beds } = ward;
  annunciator.show(alarms);
  alarmBar.show(alarms);
  const shown = chooser.pageOf(beds);
  chooser.showWards(ward.servers.wards);
  grid.show(shown);
  bedPage.show();
  ward.wantWaves(shown.length < beds.length
    ? beds.filter((bed) => shown.includes(bed) || bed.id === addressed().subject)
    : null);
  byId("no-beds").hidden = beds.length > 0 || ward.linkState !== "live";
  setText(byId("clock"), formatTime(ward.nowMs, { seconds: true }));
}

ward.watch(show);
addEventListener("hashchange", show);
addMenu(byId("top"));
