// Weather stations go by ICAO codes, and timetables by IATA codes.

/**
 * US airports whose ICAO code is not K and their IATA code. No rule gives these: PANC is Anchorage (ANC), but PABE is
 * Bethel (BET) and not Allentown (ABE).
 */
const IRREGULAR = new Map(
  `PABE=BET PABR=BRW PACD=CDB PACV=CDV PADK=ADK PADL=DLG PADQ=ADQ PADU=DUT PAEN=ENA PAFA=FAI PAGS=GST PAHO=HOM PAJN=JNU
  PAKN=AKN PAKP=AKP PAKT=KTN PANC=ANC PANI=ANI PANV=ANV PAOM=OME PAOT=OTZ PAPG=PSG PARC=ARC PASC=SCC PASI=SIT PAUK=AUK
  PAVD=VDZ PAWG=WRG PAYA=YAK
  PHKO=KOA PHLI=LIH PHMK=MKK PHNL=HNL PHNY=LNY PHOG=OGG PHTO=ITO PGRO=ROP PGSN=SPN PGUM=GUM NSTU=PPG
  TIST=STT TISX=STX TJBQ=BQN TJPS=PSE TJSJ=SJU
  KBBG=BKG KCRQ=CLD KGPI=FCA KHXD=HHH KIWA=AZA KJQF=USA KNYL=YUM KSAW=MQT KSGJ=UST KUNV=SCE KUTA=UTM`
    .split(/\s+/)
    .map((pair) => [pair.slice(0, 4), pair.slice(5)]),
);

/** K is the contiguous United States alone: KHND is in Nevada, and HND is in Tokyo. */
const ELSEWHERE =
  /^(?:Africa|Asia|Atlantic|Australia|Europe|Indian|Pacific)\/|\/(?:Adak|Alaska|Anchorage|Hawaii|Juneau|Nome|Sitka)$/i;

/** Which of the airports, each given with its time zone's name, has the station of this name. */
export function airportOfStation(name: string, zones: ReadonlyMap<string, string>): string | undefined {
  if (zones.has(name)) return name;
  const listed = IRREGULAR.get(name);
  if (listed !== undefined && zones.has(listed)) return listed;
  const zone = /^K...$/.test(name) ? zones.get(name.slice(1)) : undefined;
  return zone === undefined || ELSEWHERE.test(zone) ? undefined : name.slice(1);
}
