# Model-translated from en.ftl, which has the comments. No speaker has checked it.

## The bar

bar = Barre
home = Accueil
controls = Commandes
percent = { $percent } %
battery = Batterie { $percent } %
battery-plugged-in = Sur secteur, { $percent } %
offline = Hors ligne
connecting = Connexion…
wired = Réseau filaire
mobile = Réseau mobile
rotation-is-locked = La rotation est bloquée
rotation-is-held = La rotation est en pause

## The controls

date-format = %A %-d %B
rotation-lock = Bloquer la rotation
turn-left = À gauche
turn-right = À droite
keep-portrait = Appli en portrait
keep-landscape = Appli en paysage
screenshot = Capture d’écran
keyboard = Clavier
mirror = Dupliquer
wifi = Wi-Fi
bluetooth = Bluetooth
lock = Verrouiller
sleep = Veille
log-out = Se déconnecter
power-off = Éteindre
brightness = Luminosité
volume = Volume
log-out-question = Se déconnecter ?
power-off-question = Éteindre ?
apps-will-close = Les applications ouvertes seront fermées.
cancel = Annuler

## The home

apps = Applications
search = Rechercher
clear-search = Effacer la recherche
no-apps = Aucune application n’est installée
no-match = Aucune application ne correspond
app-runs = En cours d’exécution
app-starts = Démarrage

## The gestures

swipe-in = Balayez depuis un bord
tap-the-bar = Touchez la barre pour les commandes
got-it = Compris
from-bottom = Depuis le bas
from-left = Depuis la gauche
from-top = Depuis le haut
from-right = Depuis la droite
open-apps = Applis ouvertes
previous-app = Appli précédente
back = Retour
hide-keyboard = Masquer le clavier
close = Fermer
fullscreen = Plein écran
float = Détacher
split = Partager l’écran

## The overview and the welcome

open-an-app = Ouvrir une appli
terminal = Terminal
no-open-apps = Aucune application n’est ouverte
end-split = Ne plus partager l’écran
welcome-keys = Au clavier : Super+Entrée ouvre un terminal, et Super+Maj+E ferme la session.
rotate = Faire pivoter l’écran
undo-turn = Annuler la rotation

## Notices and questions

battery-is-low = Batterie à { $percent } %. Branchez bientôt l’appareil.
screenshot-saved = Capture enregistrée dans { $folder }
failed = L’opération a échoué.
launch-failed = L’application n’a pas démarré.
config-failed = La configuration n’a pas été rechargée.
keymap-failed = La configuration indique un clavier inconnu.
locker-failed = Le verrouillage n’a pas démarré : la session n’est pas verrouillée.
locker-stopped = Le verrouillage s’est arrêté et la session reste verrouillée. Relancez-le depuis un autre terminal.
app-hangs = « { $app } » ne répond pas.
ending-loses-work = Le travail non enregistré sera perdu.
wait = Attendre
end-app = Forcer à quitter
app-stays = « { $app } » est encore ouvert.
may-have-work = Du travail n’est peut-être pas enregistré.
log-out-anyway = Se déconnecter quand même
power-off-anyway = Éteindre quand même

## The keyboard

key-space = Espace
key-erase = Retour arrière
key-enter = Entrée
key-shift = Maj
key-escape = Esc
key-tab = Tab
key-ctrl = Ctrl
key-alt = Alt
key-left = Gauche
key-right = Droite
key-up = Haut
key-down = Bas
key-letters = Lettres
key-symbols = Chiffres et symboles
key-more-symbols = Autres symboles
key-pad = Pavé numérique
key-layout = Disposition suivante
key-split = Scinder ou réunir le clavier

## Passwords

locked = L’écran est verrouillé
password = Mot de passe
wrong-password = Mot de passe incorrect. Réessayez.
not-unlocked = Le déverrouillage a échoué.
caps-lock-is-on = Verr. Maj est activé.
program-asks = « { $program } » demande une autorisation
something-asks = Un programme demande une autorisation
password-of = Mot de passe de { $user }
other-user = Autre compte
allow = Autoriser
no-longer-asked = La demande a été retirée.

## Wi-Fi

networks = Réseaux
no-networks = Recherche de réseaux…
wifi-is-off = Le Wi-Fi est désactivé
joined = Connecté
saved = Enregistré
secured = Sécurisé
signal = Signal { $percent } %
network-settings = Paramètres
join-question = Rejoindre « { $network } » ?
network-needs-password = Ce réseau Wi-Fi demande un mot de passe.
join = Rejoindre
password-length = Le mot de passe a de 8 à 63 caractères.
saved-password-fails = Le mot de passe enregistré ne fonctionne plus.
needs-settings-app = Ce réseau demande une appli de paramètres.
forget = Oublier
forget-question = Oublier « { $network } » ?
forgetting-loses = Son mot de passe sera supprimé.
auto-brightness = Luminosité auto

## The wallpaper

wallpaper-failed = Le fond d’écran ne peut pas être affiché.

## An app's menu

settings = Réglages
favourites = Favoris
new-window = Nouvelle fenêtre
favourite = Ajouter aux favoris
unfavourite = Retirer des favoris
hide-app = Masquer
show-app = Réafficher

## Notifications and players

notifications = Notifications
notification-count = Notifications : { $count }
no-notifications = Rien de nouveau
clear-all = Tout effacer
do-not-disturb = Ne pas déranger
is-undisturbed = Ne pas déranger est activé
play = Lire
pause = Pause
previous-track = Piste précédente
next-track = Piste suivante

## The settings

rotation = Rotation
rotation-detail = Sensibilité, positions, applications
wallpaper = Fond d’écran
display = Affichage
display-detail = Couleurs et tailles
when-idle = En cas d’inactivité
idle-detail = Extinction, verrou, veille
hidden-apps = Applications masquées
less = { $setting } : moins
more = { $setting } : plus
remove = Retirer « { $name } »
no-wallpaper = Aucun
wallpaper-source = Placez les vôtres dans le dossier Images.
style = Style
light = Clair
dark = Sombre
text-size = Taille du texte
scale = Échelle
keep-scale-question = Garder cette échelle ?
scale-goes-back = Sinon, l’ancienne revient après 15 secondes.
go-back = Revenir
keep = Garder
night-light = Éclairage nocturne
never = Jamais
at-night = La nuit
always = Toujours
warmth = Chaleur
night-from = De
night-until = À
add-layout = Ajouter une disposition
layout-hint = Touchez-en une pour la placer en tête. La touche globe passe de l’une à l’autre.
screen-off-after = Éteindre l’écran après
lock-after = Verrouiller après
sleep-after = Mettre en veille après
seconds = { $count } s
minutes = { $count } min
sensitivity = Sensibilité
allowed-ways = Suivre la tablette dans ces positions
way-usual = Droite
way-right = Tournée à droite
way-upside-down = À l’envers
way-left = Tournée à gauche
kept-apps = Applications à orientation fixe
none-kept = Aucune. Pour en fixer une, ouvrez les commandes en l’utilisant.
portrait = Portrait
landscape = Paysage
calibrate = Étalonner
calibrate-detail = Si l’image tourne dans le mauvais sens
pose-upright = Tenez la tablette devant vous, ce texte à l’endroit.
pose-clockwise = Tournez-la d’un quart vers la droite, comme un volant.
pose-flat = Posez-la à plat, l’écran vers le haut.
pose-unclear = Ce n’était pas net. Ne bougez plus et réessayez.
measure = Suivant
done = Terminé
calibrated = Le capteur est étalonné.
calibration-beaten = Enregistré. Pour l’appliquer, retirez mount-matrix et offset de la configuration.
