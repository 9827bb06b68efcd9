# Model-translated from en.ftl, which has the comments. No speaker has checked it.

## The bar

bar = バー
home = ホーム
controls = コントロール
percent = { $percent }%
battery = バッテリー { $percent }%
battery-plugged-in = 電源に接続、{ $percent }%
offline = オフライン
connecting = 接続中…
wired = 有線ネットワーク
mobile = モバイルネットワーク
rotation-is-locked = 回転はロックされています
rotation-is-held = 回転は一時停止中です

## The controls

date-format = %-m月%-d日 %A
rotation-lock = 回転ロック
turn-left = 左に回転
turn-right = 右に回転
keep-portrait = アプリを縦に固定
keep-landscape = アプリを横に固定
screenshot = 画面を撮影
keyboard = キーボード
mirror = ミラーリング
wifi = Wi-Fi
bluetooth = Bluetooth
lock = ロック
sleep = スリープ
log-out = ログアウト
power-off = 電源オフ
brightness = 明るさ
volume = 音量
log-out-question = ログアウトしますか？
power-off-question = 電源を切りますか？
apps-will-close = 開いているアプリは終了します。
cancel = キャンセル

## The home

apps = アプリ
search = アプリを検索
clear-search = 検索を消去
no-apps = アプリがインストールされていません
no-match = 一致するアプリはありません
app-runs = 実行中
app-starts = 起動中

## The gestures

swipe-in = 画面の端からスワイプ
tap-the-bar = バーをタップするとコントロールが開きます
got-it = OK
from-bottom = 下から
from-left = 左から
from-top = 上から
from-right = 右から
open-apps = 使用中のアプリ
previous-app = 前のアプリ
back = 戻る
hide-keyboard = キーボードを隠す
close = 閉じる
fullscreen = 全画面
float = フローティング
split = 画面を分割

## The overview and the welcome

open-an-app = アプリを開く
terminal = 端末
no-open-apps = 開いているアプリはありません
end-split = 分割を解除
welcome-keys = キー操作: Super+Enter で端末を開き、Super+Shift+E でセッションを終了します。
rotate = 画面を回転
undo-turn = 回転を元に戻す

## Notices and questions

battery-is-low = バッテリー残量 { $percent }%。早めに充電してください。
screenshot-saved = スクリーンショットを { $folder } に保存しました
failed = 実行できませんでした。
launch-failed = アプリを起動できませんでした。
config-failed = 設定を再読み込みできませんでした。
keymap-failed = 設定に不明なキーボードがあります。
locker-failed = 画面ロックを起動できなかったため、セッションはロックされていません。
locker-stopped = 画面ロックが停止しました。セッションはロックされたままです。別の端末から画面ロックを起動し直してください。
app-hangs = 「{ $app }」が応答しません。
ending-loses-work = 終了すると未保存の内容は失われます。
wait = 待つ
end-app = 強制終了
app-stays = 「{ $app }」がまだ開いています。
may-have-work = 未保存の内容があるかもしれません。
log-out-anyway = それでもログアウト
power-off-anyway = それでも電源オフ

## The keyboard

key-space = スペース
key-erase = バックスペース
key-enter = エンター
key-shift = シフト
key-escape = Esc
key-tab = Tab
key-ctrl = Ctrl
key-alt = Alt
key-left = 左
key-right = 右
key-up = 上
key-down = 下
key-letters = 文字
key-symbols = 数字と記号
key-more-symbols = その他の記号
key-pad = テンキー
key-layout = 次の配列
key-split = キーボードを分割または結合

## Passwords

locked = 画面はロックされています
password = パスワード
wrong-password = パスワードが違います。もう一度入力してください。
not-unlocked = ロックを解除できませんでした。
caps-lock-is-on = Caps Lock がオンです。
program-asks = 「{ $program }」が許可を求めています
something-asks = プログラムが許可を求めています
password-of = { $user } のパスワード
other-user = 別のユーザー
allow = 許可
no-longer-asked = 要求は取り消されました。

## Wi-Fi

networks = ネットワーク
no-networks = ネットワークを検索中…
wifi-is-off = Wi-Fi はオフです
joined = 接続済み
saved = 保存済み
secured = 保護あり
signal = 信号 { $percent }%
network-settings = 設定
join-question = 「{ $network }」に接続しますか？
network-needs-password = この Wi-Fi にはパスワードが必要です。
join = 接続
password-length = パスワードは 8〜63 文字です。
saved-password-fails = 保存されたパスワードは使えません。
needs-settings-app = このネットワークには設定アプリが必要です。
forget = 削除
forget-question = 「{ $network }」を削除しますか？
forgetting-loses = パスワードは削除されます。
auto-brightness = 明るさ自動調整

## The wallpaper

wallpaper-failed = 壁紙を表示できません。

## An app's menu

settings = 設定
favourites = お気に入り
new-window = 新しいウィンドウ
favourite = お気に入りに追加
unfavourite = お気に入りから削除
hide-app = 非表示にする
show-app = 再表示する

## Notifications and players

notifications = 通知
notification-count = 通知: { $count } 件
no-notifications = 新着はありません
clear-all = すべて消去
do-not-disturb = おやすみモード
is-undisturbed = おやすみモードがオンです
play = 再生
pause = 一時停止
previous-track = 前の曲
next-track = 次の曲

## The settings

rotation = 回転
rotation-detail = 感度、向き、固定したアプリ
wallpaper = 壁紙
display = ディスプレイ
display-detail = 色とサイズ
when-idle = 操作がないとき
idle-detail = 画面オフ、ロック、スリープ
hidden-apps = 非表示のアプリ
less = { $setting }: 減らす
more = { $setting }: 増やす
remove = 「{ $name }」を削除
no-wallpaper = なし
wallpaper-source = 自分の画像はピクチャフォルダーに入れてください。
style = スタイル
light = ライト
dark = ダーク
text-size = 文字サイズ
scale = 拡大率
keep-scale-question = この拡大率にしますか？
scale-goes-back = 15 秒後に元に戻ります。
go-back = 元に戻す
keep = 維持
night-light = 夜間モード
never = しない
at-night = 夜間
always = 常に
warmth = 暖かさ
night-from = 開始
night-until = 終了
add-layout = 配列を追加
layout-hint = タップすると先頭になります。地球儀キーで切り替えます。
screen-off-after = 画面オフまで
lock-after = ロックまで
sleep-after = スリープまで
seconds = { $count } 秒
minutes = { $count } 分
sensitivity = 感度
allowed-ways = 追従する向き
way-usual = 通常
way-right = 右向き
way-upside-down = 上下逆
way-left = 左向き
kept-apps = 向きを固定したアプリ
none-kept = ありません。アプリの使用中にコントロールを開くと固定できます。
portrait = 縦向き
landscape = 横向き
calibrate = 調整
calibrate-detail = 画面が違う向きに回るとき
pose-upright = この文字が正しく読める向きで、タブレットを立てて持ってください。
pose-clockwise = ハンドルのように時計回りに 90 度回してください。
pose-flat = 画面を上にして平らに置いてください。
pose-unclear = 判定できませんでした。動かさずにもう一度どうぞ。
measure = 次へ
done = 完了
calibrated = センサーを調整しました。
calibration-beaten = 保存しました。適用するには設定から mount-matrix と offset を削除してください。
