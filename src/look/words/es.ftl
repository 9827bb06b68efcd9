# Model-translated from en.ftl, which has the comments. No speaker has checked it.

## The bar

bar = Barra
home = Inicio
controls = Controles
percent = { $percent } %
battery = Batería al { $percent } %
battery-plugged-in = Enchufado, { $percent } %
offline = Sin conexión
connecting = Conectando…
wired = Red cableada
mobile = Red móvil
rotation-is-locked = La rotación está bloqueada
rotation-is-held = La rotación está en pausa

## The controls

date-format = %A, %-d de %B
rotation-lock = Bloquear rotación
turn-left = Girar a la izquierda
turn-right = Girar a la derecha
keep-portrait = App en vertical
keep-landscape = App en horizontal
screenshot = Captura de pantalla
keyboard = Teclado
mirror = Duplicar
wifi = Wi-Fi
bluetooth = Bluetooth
lock = Bloquear
sleep = Suspender
log-out = Cerrar sesión
power-off = Apagar
brightness = Brillo
volume = Volumen
log-out-question = ¿Cerrar la sesión?
power-off-question = ¿Apagar?
apps-will-close = Se cerrarán las aplicaciones abiertas.
cancel = Cancelar

## The home

apps = Aplicaciones
search = Buscar
clear-search = Borrar la búsqueda
no-apps = No hay aplicaciones instaladas
no-match = Ninguna aplicación coincide
app-runs = En ejecución
app-starts = Iniciándose

## The gestures

swipe-in = Deslice desde un borde
tap-the-bar = Toque la barra para ver los controles
got-it = Entendido
from-bottom = Desde abajo
from-left = Desde la izquierda
from-top = Desde arriba
from-right = Desde la derecha
open-apps = Apps abiertas
previous-app = App anterior
back = Atrás
hide-keyboard = Ocultar teclado
close = Cerrar
fullscreen = Pantalla completa
float = Flotar
split = Dividir

## The overview and the welcome

open-an-app = Abrir una app
terminal = Terminal
no-open-apps = No hay aplicaciones abiertas
end-split = Dejar de dividir
welcome-keys = Con el teclado: Super+Intro abre una terminal y Super+Mayús+E cierra la sesión.
rotate = Girar la pantalla
undo-turn = Deshacer el giro

## Notices and questions

battery-is-low = Batería al { $percent } %. Conecte el cargador pronto.
screenshot-saved = Captura guardada en { $folder }
failed = No ha funcionado.
launch-failed = La aplicación no se ha iniciado.
config-failed = No se ha recargado la configuración.
keymap-failed = La configuración indica un teclado desconocido.
locker-failed = El bloqueo de pantalla no se ha iniciado, así que la sesión no está bloqueada.
locker-stopped = El bloqueo de pantalla se ha detenido y la sesión sigue bloqueada. Inícielo de nuevo desde otra terminal.
app-hangs = «{ $app }» no responde.
ending-loses-work = Se perderá el trabajo sin guardar.
wait = Esperar
end-app = Forzar cierre
app-stays = «{ $app }» sigue abierta.
may-have-work = Puede haber trabajo sin guardar.
log-out-anyway = Cerrar sesión igualmente
power-off-anyway = Apagar igualmente

## The keyboard

key-space = Espacio
key-erase = Retroceso
key-enter = Intro
key-shift = Mayús
key-escape = Esc
key-tab = Tab
key-ctrl = Ctrl
key-alt = Alt
key-left = Izquierda
key-right = Derecha
key-up = Arriba
key-down = Abajo
key-letters = Letras
key-symbols = Cifras y símbolos
key-more-symbols = Más símbolos
key-pad = Teclado numérico
key-layout = Siguiente distribución
key-split = Dividir o unir el teclado

## Passwords

locked = La pantalla está bloqueada
password = Contraseña
wrong-password = Contraseña incorrecta. Inténtalo de nuevo.
not-unlocked = No se ha desbloqueado.
caps-lock-is-on = Bloq Mayús está activado.
program-asks = «{ $program }» pide permiso
something-asks = Un programa pide permiso
password-of = Contraseña de { $user }
other-user = Otro usuario
allow = Permitir
no-longer-asked = Se retiró la solicitud.

## Wi-Fi

networks = Redes
no-networks = Buscando redes…
wifi-is-off = El wifi está apagado
joined = Conectado
saved = Guardada
secured = Protegida
signal = Señal { $percent } %
network-settings = Ajustes
join-question = ¿Conectar con «{ $network }»?
network-needs-password = Esta red wifi necesita una contraseña.
join = Conectar
password-length = La contraseña tiene de 8 a 63 caracteres.
saved-password-fails = La contraseña guardada ya no sirve.
needs-settings-app = Esta red necesita una aplicación de ajustes.
forget = Olvidar
forget-question = ¿Olvidar «{ $network }»?
forgetting-loses = Se borrará su contraseña.
auto-brightness = Brillo automático

## The wallpaper

wallpaper-failed = No se puede mostrar el fondo.

## An app's menu

settings = Ajustes
favourites = Favoritos
new-window = Nueva ventana
favourite = Añadir a favoritos
unfavourite = Quitar de favoritos
hide-app = Ocultar
show-app = Volver a mostrar

## Notifications and players

notifications = Notificaciones
notification-count = Notificaciones: { $count }
no-notifications = Nada nuevo
clear-all = Borrar todo
do-not-disturb = No molestar
is-undisturbed = No molestar está activado
play = Reproducir
pause = Pausar
previous-track = Pista anterior
next-track = Pista siguiente

## The settings

rotation = Rotación
rotation-detail = Sensibilidad, posiciones, aplicaciones
wallpaper = Fondo
display = Pantalla
display-detail = Colores y tamaños
when-idle = En reposo
idle-detail = Apagado, bloqueo, suspensión
hidden-apps = Aplicaciones ocultas
less = { $setting }: menos
more = { $setting }: más
remove = Quitar «{ $name }»
no-wallpaper = Ninguno
wallpaper-source = Ponga los suyos en la carpeta de imágenes.
style = Estilo
light = Claro
dark = Oscuro
text-size = Tamaño del texto
scale = Escala
keep-scale-question = ¿Mantener esta escala?
scale-goes-back = Si no, se revierte a los 15 segundos.
go-back = Revertir
keep = Mantener
night-light = Luz nocturna
never = Nunca
at-night = De noche
always = Siempre
warmth = Calidez
night-from = Desde
night-until = Hasta
add-layout = Añadir distribución
layout-hint = Toque una para ponerla primera. La tecla del globo cambia entre ellas.
screen-off-after = Apagar pantalla tras
lock-after = Bloquear tras
sleep-after = Suspender tras
seconds = { $count } s
minutes = { $count } min
sensitivity = Sensibilidad
allowed-ways = Seguir a la tableta en estas posiciones
way-usual = Derecha
way-right = Girada a la derecha
way-upside-down = Invertida
way-left = Girada a la izquierda
kept-apps = Aplicaciones con orientación fija
none-kept = Ninguna. Para fijar una, abra los controles mientras la usa.
portrait = Vertical
landscape = Horizontal
calibrate = Calibrar
calibrate-detail = Si la imagen gira al revés
pose-upright = Sostenga la tableta frente a usted, con este texto derecho.
pose-clockwise = Gírela un cuarto a la derecha, como un volante.
pose-flat = Déjela plana, con la pantalla hacia arriba.
pose-unclear = No quedó claro. Manténgala quieta y repita.
measure = Siguiente
done = Hecho
calibrated = El sensor está calibrado.
calibration-beaten = Guardado. Para que se aplique, quite mount-matrix y offset de la configuración.
