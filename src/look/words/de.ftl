# Model-translated from en.ftl, which has the comments. No speaker has checked it.

## The bar

bar = Leiste
home = Start
controls = Schalter
percent = { $percent } %
battery = Akku { $percent } %
battery-plugged-in = Am Netz, { $percent } %
offline = Offline
connecting = Wird verbunden…
wired = Kabelnetzwerk
mobile = Mobilfunk
rotation-is-locked = Die Drehung ist gesperrt
rotation-is-held = Die Drehung ist angehalten

## The controls

date-format = %A, %-d. %B
rotation-lock = Drehsperre
turn-left = Nach links
turn-right = Nach rechts
keep-portrait = App immer hochkant
keep-landscape = App immer quer
screenshot = Bildschirmfoto
keyboard = Tastatur
mirror = Spiegeln
wifi = WLAN
bluetooth = Bluetooth
lock = Sperren
sleep = Bereitschaft
log-out = Abmelden
power-off = Ausschalten
brightness = Helligkeit
volume = Lautstärke
log-out-question = Abmelden?
power-off-question = Ausschalten?
apps-will-close = Offene Apps werden geschlossen.
cancel = Abbrechen

## The home

apps = Apps
search = Apps suchen
clear-search = Suche leeren
no-apps = Keine Apps installiert
no-match = Keine passende App
app-runs = Läuft
app-starts = Startet

## The gestures

swipe-in = Vom Rand nach innen wischen
tap-the-bar = Für die Schalter auf die Leiste tippen
got-it = Alles klar
from-bottom = Von unten
from-left = Von links
from-top = Von oben
from-right = Von rechts
open-apps = Offene Apps
previous-app = Vorige App
back = Zurück
hide-keyboard = Tastatur ausblenden
close = Schließen
fullscreen = Vollbild
float = Schweben
split = Teilen

## The overview and the welcome

open-an-app = App öffnen
terminal = Terminal
no-open-apps = Keine App ist geöffnet
end-split = Teilung beenden
welcome-keys = Mit Tasten: Super+Eingabe öffnet ein Terminal, und Super+Umschalt+E beendet die Sitzung.
rotate = Bildschirm drehen
undo-turn = Zurückdrehen

## Notices and questions

battery-is-low = Akku bei { $percent } %. Bitte bald laden.
screenshot-saved = Bildschirmfoto in { $folder } gespeichert
failed = Das hat nicht funktioniert.
launch-failed = Die App ist nicht gestartet.
config-failed = Die Konfiguration wurde nicht neu geladen.
keymap-failed = Die Konfiguration nennt eine unbekannte Tastatur.
locker-failed = Die Bildschirmsperre ist nicht gestartet, daher ist die Sitzung nicht gesperrt.
locker-stopped = Die Bildschirmsperre wurde beendet; die Sitzung bleibt gesperrt. Starten Sie die Sperre von einem anderen Terminal aus neu.
app-hangs = „{ $app }“ reagiert nicht.
ending-loses-work = Beim Beenden geht Ungespeichertes verloren.
wait = Warten
end-app = Beenden
app-stays = „{ $app }“ ist noch geöffnet.
may-have-work = Es kann Ungespeichertes geben.
log-out-anyway = Trotzdem abmelden
power-off-anyway = Trotzdem ausschalten

## The keyboard

key-space = Leertaste
key-erase = Rücktaste
key-enter = Eingabe
key-shift = Umschalt
key-escape = Esc
key-tab = Tab
key-ctrl = Strg
key-alt = Alt
key-left = Links
key-right = Rechts
key-up = Hoch
key-down = Runter
key-letters = Buchstaben
key-symbols = Ziffern und Zeichen
key-more-symbols = Weitere Zeichen
key-pad = Ziffernblock
key-layout = Nächste Belegung
key-split = Tastatur teilen oder verbinden

## Passwords

locked = Der Bildschirm ist gesperrt
password = Passwort
wrong-password = Falsches Passwort. Bitte noch einmal.
not-unlocked = Das Entsperren ist fehlgeschlagen.
caps-lock-is-on = Die Feststelltaste ist an.
program-asks = „{ $program }“ bittet um Erlaubnis
something-asks = Ein Programm bittet um Erlaubnis
password-of = Passwort von { $user }
other-user = Anderes Konto
allow = Erlauben
no-longer-asked = Die Anfrage wurde zurückgezogen.

## Wi-Fi

networks = Netzwerke
no-networks = Netzwerke werden gesucht…
wifi-is-off = WLAN ist aus
joined = Verbunden
saved = Gespeichert
secured = Gesichert
signal = Signal { $percent } %
network-settings = Einstellungen
join-question = Mit „{ $network }“ verbinden?
network-needs-password = Dieses WLAN braucht ein Passwort.
join = Verbinden
password-length = Das Passwort hat 8 bis 63 Zeichen.
saved-password-fails = Das gespeicherte Passwort gilt nicht mehr.
needs-settings-app = Dieses Netzwerk braucht eine Einstellungs-App.
forget = Vergessen
forget-question = „{ $network }“ vergessen?
forgetting-loses = Das Passwort wird gelöscht.
auto-brightness = Auto-Helligkeit

## The wallpaper

wallpaper-failed = Das Hintergrundbild lässt sich nicht anzeigen.

## An app's menu

settings = Einstellungen
favourites = Favoriten
new-window = Neues Fenster
favourite = Zu Favoriten hinzufügen
unfavourite = Aus Favoriten entfernen
hide-app = Ausblenden
show-app = Wieder anzeigen

## Notifications and players

notifications = Mitteilungen
notification-count = Mitteilungen: { $count }
no-notifications = Nichts Neues
clear-all = Alle löschen
do-not-disturb = Nicht stören
is-undisturbed = „Nicht stören“ ist an
play = Abspielen
pause = Pause
previous-track = Vorheriger Titel
next-track = Nächster Titel

## The settings

rotation = Drehung
rotation-detail = Empfindlichkeit, Lagen, Apps
wallpaper = Hintergrund
display = Anzeige
display-detail = Farben und Größen
when-idle = Bei Ruhe
idle-detail = Ausschalten, Sperre, Ruhezustand
hidden-apps = Verborgene Apps
less = { $setting }: weniger
more = { $setting }: mehr
remove = „{ $name }“ entfernen
no-wallpaper = Keiner
wallpaper-source = Eigene Bilder gehören in den Bilderordner.
style = Stil
light = Hell
dark = Dunkel
text-size = Textgröße
scale = Skalierung
keep-scale-question = Diese Skalierung behalten?
scale-goes-back = Sonst gilt nach 15 Sekunden wieder die alte.
go-back = Zurück
keep = Behalten
night-light = Nachtlicht
never = Nie
at-night = Nachts
always = Immer
warmth = Wärme
night-from = Von
night-until = Bis
add-layout = Belegung hinzufügen
layout-hint = Tippen macht eine zur ersten. Die Globustaste wechselt zwischen ihnen.
screen-off-after = Bildschirm aus nach
lock-after = Sperren nach
sleep-after = Ruhezustand nach
seconds = { $count } s
minutes = { $count } Min.
sensitivity = Empfindlichkeit
allowed-ways = Dem Tablet in diese Lagen folgen
way-usual = Aufrecht
way-right = Nach rechts
way-upside-down = Kopfüber
way-left = Nach links
kept-apps = Apps mit festem Format
none-kept = Keine. Dazu in der App die Steuerung öffnen.
portrait = Hochformat
landscape = Querformat
calibrate = Kalibrieren
calibrate-detail = Wenn das Bild sich falsch dreht
pose-upright = Das Tablet vor sich halten, sodass dieser Text aufrecht steht.
pose-clockwise = Es wie ein Lenkrad um ein Viertel nach rechts drehen.
pose-flat = Es flach hinlegen, mit dem Bildschirm nach oben.
pose-unclear = Das war nicht eindeutig. Still halten und erneut versuchen.
measure = Weiter
done = Fertig
calibrated = Der Sensor ist kalibriert.
calibration-beaten = Gespeichert. Damit es gilt, mount-matrix und offset aus der Konfiguration entfernen.
