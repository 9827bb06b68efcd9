# Every word that our screens show or speak, in Fluent's syntax.

## The bar

bar = Bar
home = Home
controls = Controls
percent = { $percent }%
battery = Battery { $percent }%
battery-plugged-in = Plugged in, { $percent }%
offline = Offline
connecting = Connecting…
wired = Wired network
mobile = Mobile network
rotation-is-locked = The rotation is locked
rotation-is-held = The rotation is on hold

## The controls

# For strftime: the weekday, the day and the month.
date-format = %A, %-d %B
# A caption has room for words of about 14 letters.
rotation-lock = Rotation lock
turn-left = Turn left
turn-right = Turn right
keep-portrait = Keep app in portrait
keep-landscape = Keep app in landscape
screenshot = Screenshot
keyboard = Keyboard
mirror = Mirror
wifi = Wi-Fi
bluetooth = Bluetooth
lock = Lock
sleep = Sleep
log-out = Log out
power-off = Power off
brightness = Brightness
volume = Volume
log-out-question = Log out?
power-off-question = Power off?
apps-will-close = Open apps will be closed.
cancel = Cancel

## The home

apps = Apps
search = Search apps
clear-search = Clear the search
no-apps = No apps are installed
no-match = No app matches
app-runs = Running
app-starts = Starting

## The gestures

swipe-in = Swipe in from an edge
tap-the-bar = Tap the bar for the controls
got-it = Got it
from-bottom = From the bottom
from-left = From the left
from-top = From the top
from-right = From the right
# The apps that are open.
open-apps = Open apps
previous-app = Previous app
back = Back
hide-keyboard = Hide keyboard
close = Close
fullscreen = Fullscreen
float = Float
split = Split

## The overview and the welcome

open-an-app = Open an app
terminal = Terminal
no-open-apps = No apps are open
end-split = End the split
welcome-keys = With keys: Super+Return opens a terminal, and Super+Shift+E ends the session.
rotate = Rotate the screen
undo-turn = Turn back

## Notices and questions

battery-is-low = Battery at { $percent }%. Plug in soon.
screenshot-saved = Screenshot saved in { $folder }
failed = That did not work.
launch-failed = The app did not start.
config-failed = The config was not reloaded.
keymap-failed = The config names an unknown keyboard.
locker-failed = The screen locker did not start, so the session is not locked.
locker-stopped = The screen locker has stopped, and the session stays locked. Start the locker again from another terminal.
app-hangs = “{ $app }” is not responding.
ending-loses-work = Ending it loses unsaved work.
wait = Wait
end-app = End it
app-stays = “{ $app }” is still open.
may-have-work = It may have unsaved work.
log-out-anyway = Log out anyway
power-off-anyway = Power off anyway

## The keyboard

key-space = Space
key-erase = Backspace
key-enter = Enter
key-shift = Shift
key-escape = Esc
key-tab = Tab
key-ctrl = Ctrl
key-alt = Alt
key-left = Left
key-right = Right
key-up = Up
key-down = Down
key-letters = Letters
key-symbols = Digits and symbols
key-more-symbols = More symbols
key-pad = Number pad
key-layout = Next layout
key-split = Split or join the keyboard

## Passwords

locked = The screen is locked
password = Password
wrong-password = Wrong password. Try again.
not-unlocked = That did not unlock it.
caps-lock-is-on = Caps Lock is on.
program-asks = “{ $program }” asks for permission
something-asks = A program asks for permission
password-of = Password of { $user }
other-user = Other user
allow = Allow
no-longer-asked = The request was withdrawn.

## Wi-Fi

networks = Networks
no-networks = Looking for networks…
wifi-is-off = Wi-Fi is off
joined = Connected
saved = Saved
secured = Secured
signal = Signal { $percent }%
network-settings = Settings
join-question = Join “{ $network }”?
network-needs-password = This Wi-Fi network needs a password.
join = Join
password-length = Its password has 8 to 63 characters.
saved-password-fails = The saved password no longer works.
needs-settings-app = This network needs a settings app.
forget = Forget
forget-question = Forget “{ $network }”?
forgetting-loses = Its password will be deleted.
auto-brightness = Auto brightness

## The wallpaper

wallpaper-failed = The wallpaper cannot be shown.

## An app's menu

settings = Settings
favourites = Favourites
new-window = New window
favourite = Add to favourites
unfavourite = Remove from favourites
hide-app = Hide
show-app = Show again

## Notifications and players

notifications = Notifications
notification-count = Notifications: { $count }
no-notifications = Nothing new
clear-all = Clear all
do-not-disturb = Do not disturb
is-undisturbed = Do not disturb is on
play = Play
pause = Pause
previous-track = Previous track
next-track = Next track

## The settings

rotation = Rotation
rotation-detail = Sensitivity, allowed ways, kept apps
wallpaper = Wallpaper
display = Display
display-detail = Colours and sizes
when-idle = When idle
idle-detail = Screen off, lock, sleep
hidden-apps = Hidden apps
less = { $setting }: less
more = { $setting }: more
remove = Remove “{ $name }”
no-wallpaper = None
wallpaper-source = Put your own in your Pictures folder.
style = Style
light = Light
dark = Dark
text-size = Text size
scale = Scale
keep-scale-question = Keep this scale?
scale-goes-back = Otherwise it goes back after 15 seconds.
go-back = Go back
keep = Keep
night-light = Night light
never = Never
at-night = At night
always = Always
warmth = Warmth
night-from = From
night-until = Until
add-layout = Add a layout
layout-hint = Tap one to make it the first. The keyboard’s globe key switches between them.
screen-off-after = Screen off after
lock-after = Lock after
sleep-after = Sleep after
seconds = { $count } s
minutes = { $count } min
sensitivity = Sensitivity
allowed-ways = Follow the tablet when it is
way-usual = Upright
way-right = Turned right
way-upside-down = Upside down
way-left = Turned left
kept-apps = Apps kept in a shape
none-kept = None. To keep one, open the controls while you use it.
portrait = Portrait
landscape = Landscape
calibrate = Calibrate
calibrate-detail = If the picture turns the wrong way
pose-upright = Hold the tablet in front of you, with these words the right way up.
pose-clockwise = Turn it a quarter clockwise, like a steering wheel.
pose-flat = Lay it flat, with the screen facing up.
pose-unclear = That was not clear. Hold it still, and try again.
measure = Next
done = Done
calibrated = The sensor is calibrated.
calibration-beaten = Saved. For it to apply, remove mount-matrix and offset from the config.
