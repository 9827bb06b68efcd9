# Model-translated from en.ftl, which has the comments. No speaker has checked it.

## The bar

bar = 状态栏
home = 主屏幕
controls = 控制中心
percent = { $percent }%
battery = 电量 { $percent }%
battery-plugged-in = 已接通电源，{ $percent }%
offline = 未连接
connecting = 正在连接…
wired = 有线网络
mobile = 移动网络
rotation-is-locked = 已锁定旋转
rotation-is-held = 已暂停旋转

## The controls

date-format = %-m月%-d日 %A
rotation-lock = 旋转锁定
turn-left = 向左旋转
turn-right = 向右旋转
keep-portrait = 应用保持竖屏
keep-landscape = 应用保持横屏
screenshot = 截屏
keyboard = 键盘
mirror = 镜像
wifi = Wi-Fi
bluetooth = 蓝牙
lock = 锁屏
sleep = 睡眠
log-out = 注销
power-off = 关机
brightness = 亮度
volume = 音量
log-out-question = 要注销吗？
power-off-question = 要关机吗？
apps-will-close = 已打开的应用将被关闭。
cancel = 取消

## The home

apps = 应用
search = 搜索应用
clear-search = 清除搜索
no-apps = 未安装任何应用
no-match = 没有匹配的应用
app-runs = 正在运行
app-starts = 正在启动

## The gestures

swipe-in = 从屏幕边缘向内滑动
tap-the-bar = 点按状态栏可打开控制中心
got-it = 知道了
from-bottom = 从底部
from-left = 从左侧
from-top = 从顶部
from-right = 从右侧
open-apps = 已打开的应用
previous-app = 上一个应用
back = 返回
hide-keyboard = 隐藏键盘
close = 关闭
fullscreen = 全屏
float = 浮动窗口
split = 分屏

## The overview and the welcome

open-an-app = 打开应用
terminal = 终端
no-open-apps = 没有打开的应用
end-split = 退出分屏
welcome-keys = 使用键盘：Super+回车 打开终端，Super+Shift+E 结束会话。
rotate = 旋转屏幕
undo-turn = 撤销旋转

## Notices and questions

battery-is-low = 电量剩余 { $percent }%，请尽快充电。
screenshot-saved = 截屏已保存到 { $folder }
failed = 操作失败。
launch-failed = 应用未能启动。
config-failed = 未能重新加载配置。
keymap-failed = 配置中指定了未知的键盘。
locker-failed = 锁屏程序未能启动，会话未锁定。
locker-stopped = 锁屏程序已停止，会话仍处于锁定状态。请从另一个终端重新启动锁屏程序。
app-hangs = “{ $app }”无响应。
ending-loses-work = 强制结束将丢失未保存的内容。
wait = 等待
end-app = 强制结束
app-stays = “{ $app }”仍未关闭。
may-have-work = 其中可能有未保存的内容。
log-out-anyway = 仍要注销
power-off-anyway = 仍要关机

## The keyboard

key-space = 空格
key-erase = 退格
key-enter = 回车
key-shift = 上档
key-escape = Esc
key-tab = Tab
key-ctrl = Ctrl
key-alt = Alt
key-left = 左
key-right = 右
key-up = 上
key-down = 下
key-letters = 字母
key-symbols = 数字和符号
key-more-symbols = 更多符号
key-pad = 数字键盘
key-layout = 下一个布局
key-split = 拆分或合并键盘

## Passwords

locked = 屏幕已锁定
password = 密码
wrong-password = 密码错误，请重试。
not-unlocked = 未能解锁。
caps-lock-is-on = 大写锁定已开启。
program-asks = “{ $program }”请求授权
something-asks = 有程序请求授权
password-of = { $user } 的密码
other-user = 其他用户
allow = 允许
no-longer-asked = 请求已撤回。

## Wi-Fi

networks = 网络
no-networks = 正在查找网络…
wifi-is-off = Wi-Fi 已关闭
joined = 已连接
saved = 已保存
secured = 已加密
signal = 信号 { $percent }%
network-settings = 设置
join-question = 加入“{ $network }”？
network-needs-password = 此 Wi-Fi 网络需要密码。
join = 加入
password-length = 密码为 8 到 63 个字符。
saved-password-fails = 已保存的密码不再有效。
needs-settings-app = 此网络需要设置应用。
forget = 忽略
forget-question = 忽略“{ $network }”？
forgetting-loses = 其密码将被删除。
auto-brightness = 自动亮度

## The wallpaper

wallpaper-failed = 无法显示壁纸。

## An app's menu

settings = 设置
favourites = 收藏
new-window = 新建窗口
favourite = 添加到收藏
unfavourite = 从收藏中移除
hide-app = 隐藏
show-app = 重新显示

## Notifications and players

notifications = 通知
notification-count = 通知：{ $count } 条
no-notifications = 没有新通知
clear-all = 全部清除
do-not-disturb = 勿扰
is-undisturbed = 勿扰已开启
play = 播放
pause = 暂停
previous-track = 上一首
next-track = 下一首

## The settings

rotation = 旋转
rotation-detail = 灵敏度、方向、固定的应用
wallpaper = 壁纸
display = 显示
display-detail = 颜色和大小
when-idle = 空闲时
idle-detail = 熄屏、锁定、睡眠
hidden-apps = 隐藏的应用
less = { $setting }：减少
more = { $setting }：增加
remove = 移除“{ $name }”
no-wallpaper = 无
wallpaper-source = 可将自己的图片放入“图片”文件夹。
style = 样式
light = 浅色
dark = 深色
text-size = 文字大小
scale = 缩放
keep-scale-question = 保留此缩放？
scale-goes-back = 否则将在 15 秒后恢复。
go-back = 恢复
keep = 保留
night-light = 夜灯
never = 从不
at-night = 夜间
always = 始终
warmth = 暖度
night-from = 从
night-until = 至
add-layout = 添加布局
layout-hint = 点按可设为首选。用地球键切换。
screen-off-after = 熄屏时间
lock-after = 锁定时间
sleep-after = 睡眠时间
seconds = { $count } 秒
minutes = { $count } 分钟
sensitivity = 灵敏度
allowed-ways = 跟随以下方向
way-usual = 正向
way-right = 向右转
way-upside-down = 倒置
way-left = 向左转
kept-apps = 固定方向的应用
none-kept = 无。使用应用时打开控制面板即可固定。
portrait = 竖屏
landscape = 横屏
calibrate = 校准
calibrate-detail = 画面转向不对时使用
pose-upright = 将平板竖起拿在面前，使这些文字朝上。
pose-clockwise = 像转方向盘一样顺时针转 90 度。
pose-flat = 将其平放，屏幕朝上。
pose-unclear = 未能识别。请保持不动再试一次。
measure = 下一步
done = 完成
calibrated = 传感器已校准。
calibration-beaten = 已保存。要使其生效，请从配置中删除 mount-matrix 和 offset。
