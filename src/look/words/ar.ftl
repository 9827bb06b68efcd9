# Model-translated from en.ftl, which has the comments. No speaker has checked it.

## The bar

bar = الشريط
home = الرئيسية
controls = عناصر التحكم
percent = { $percent }%
battery = البطارية { $percent }%
battery-plugged-in = موصول بالكهرباء، { $percent }%
offline = غير متصل
connecting = جارٍ الاتصال…
wired = شبكة سلكية
mobile = شبكة الجوال
rotation-is-locked = التدوير مقفل
rotation-is-held = التدوير متوقف مؤقتًا

## The controls

date-format = %A، %-d %B
rotation-lock = قفل التدوير
turn-left = تدوير لليسار
turn-right = تدوير لليمين
keep-portrait = التطبيق بالطول
keep-landscape = التطبيق بالعرض
screenshot = لقطة شاشة
keyboard = لوحة المفاتيح
mirror = نسخ الشاشة
wifi = واي فاي
bluetooth = بلوتوث
lock = قفل
sleep = سكون
log-out = تسجيل الخروج
power-off = إيقاف التشغيل
brightness = السطوع
volume = مستوى الصوت
log-out-question = تسجيل الخروج؟
power-off-question = إيقاف التشغيل؟
apps-will-close = ستُغلق التطبيقات المفتوحة.
cancel = إلغاء

## The home

apps = التطبيقات
search = بحث
clear-search = مسح البحث
no-apps = لا توجد تطبيقات مثبّتة
no-match = لا يوجد تطبيق مطابق
app-runs = قيد التشغيل
app-starts = جارٍ البدء

## The gestures

swipe-in = اسحب من إحدى الحواف
tap-the-bar = المس الشريط لعرض عناصر التحكم
got-it = فهمت
from-bottom = من الأسفل
from-left = من اليسار
from-top = من الأعلى
from-right = من اليمين
open-apps = التطبيقات المفتوحة
previous-app = التطبيق السابق
back = رجوع
hide-keyboard = إخفاء لوحة المفاتيح
close = إغلاق
fullscreen = ملء الشاشة
float = نافذة عائمة
split = تقسيم الشاشة

## The overview and the welcome

open-an-app = فتح تطبيق
terminal = الطرفية
no-open-apps = لا توجد تطبيقات مفتوحة
end-split = إنهاء التقسيم
welcome-keys = بالمفاتيح: Super+Enter يفتح الطرفية، و Super+Shift+E ينهي الجلسة.
rotate = تدوير الشاشة
undo-turn = التراجع عن التدوير

## Notices and questions

battery-is-low = البطارية عند { $percent }%. صِل الشاحن قريبًا.
screenshot-saved = حُفظت لقطة الشاشة في { $folder }
failed = لم تنجح العملية.
launch-failed = لم يبدأ التطبيق.
config-failed = لم يُعَد تحميل الإعدادات.
keymap-failed = تذكر الإعدادات لوحة مفاتيح غير معروفة.
locker-failed = لم يبدأ قفل الشاشة، لذا فالجلسة غير مقفلة.
locker-stopped = توقف قفل الشاشة وتبقى الجلسة مقفلة. شغّل القفل من جديد من طرفية أخرى.
app-hangs = لا يستجيب «{ $app }».
ending-loses-work = سيؤدي إنهاؤه إلى فقد العمل غير المحفوظ.
wait = انتظار
end-app = إنهاء
app-stays = ما زال «{ $app }» مفتوحًا.
may-have-work = قد يكون فيه عمل غير محفوظ.
log-out-anyway = الخروج على أي حال
power-off-anyway = الإيقاف على أي حال

## The keyboard

key-space = مسافة
key-erase = مسح
key-enter = إدخال
key-shift = تبديل
key-escape = Esc
key-tab = Tab
key-ctrl = Ctrl
key-alt = Alt
key-left = يسار
key-right = يمين
key-up = أعلى
key-down = أسفل
key-letters = الحروف
key-symbols = الأرقام والرموز
key-more-symbols = رموز أخرى
key-pad = لوحة الأرقام
key-layout = التخطيط التالي
key-split = تقسيم لوحة المفاتيح أو دمجها

## Passwords

locked = الشاشة مقفلة
password = كلمة المرور
wrong-password = كلمة المرور خاطئة. حاول مرة أخرى.
not-unlocked = لم يُفتح القفل.
caps-lock-is-on = مفتاح الأحرف الكبيرة مفعّل.
program-asks = يطلب «{ $program }» إذنًا
something-asks = يطلب برنامج إذنًا
password-of = كلمة مرور { $user }
other-user = مستخدم آخر
allow = سماح
no-longer-asked = سُحب الطلب.

## Wi-Fi

networks = الشبكات
no-networks = جارٍ البحث عن شبكات…
wifi-is-off = Wi-Fi متوقف
joined = متصل
saved = محفوظة
secured = مؤمّنة
signal = الإشارة { $percent }%
network-settings = الإعدادات
join-question = الانضمام إلى «{ $network }»؟
network-needs-password = تحتاج هذه الشبكة إلى كلمة مرور.
join = انضمام
password-length = كلمة مرورها من 8 إلى 63 حرفًا.
saved-password-fails = لم تعد كلمة المرور المحفوظة صالحة.
needs-settings-app = تحتاج هذه الشبكة إلى تطبيق إعدادات.
forget = نسيان
forget-question = نسيان «{ $network }»؟
forgetting-loses = ستُحذف كلمة مرورها.
auto-brightness = سطوع تلقائي

## The wallpaper

wallpaper-failed = تعذّر عرض الخلفية.

## An app's menu

settings = الإعدادات
favourites = المفضلة
new-window = نافذة جديدة
favourite = إضافة إلى المفضلة
unfavourite = إزالة من المفضلة
hide-app = إخفاء
show-app = إظهار من جديد

## Notifications and players

notifications = الإشعارات
notification-count = الإشعارات: { $count }
no-notifications = لا جديد
clear-all = مسح الكل
do-not-disturb = عدم الإزعاج
is-undisturbed = عدم الإزعاج مفعّل
play = تشغيل
pause = إيقاف مؤقت
previous-track = المقطع السابق
next-track = المقطع التالي

## The settings

rotation = التدوير
rotation-detail = الحساسية والاتجاهات والتطبيقات المثبّتة
wallpaper = الخلفية
display = الشاشة
display-detail = الألوان والأحجام
when-idle = عند الخمول
idle-detail = إطفاء الشاشة والقفل والسكون
hidden-apps = التطبيقات المخفية
less = { $setting }: أقل
more = { $setting }: أكثر
remove = إزالة «{ $name }»
no-wallpaper = بلا
wallpaper-source = ضع صورك في مجلد الصور.
style = النمط
light = فاتح
dark = داكن
text-size = حجم النص
scale = المقياس
keep-scale-question = أتُبقي هذا المقياس؟
scale-goes-back = وإلا عاد السابق بعد 15 ثانية.
go-back = تراجع
keep = إبقاء
night-light = الإضاءة الليلية
never = أبدًا
at-night = ليلًا
always = دائمًا
warmth = الدفء
night-from = من
night-until = إلى
add-layout = إضافة تخطيط
layout-hint = المس تخطيطًا ليصبح الأول. مفتاح الكرة الأرضية يبدّل بينها.
screen-off-after = إطفاء الشاشة بعد
lock-after = القفل بعد
sleep-after = السكون بعد
seconds = { $count } ث
minutes = { $count } د
sensitivity = الحساسية
allowed-ways = اتبع الجهاز عندما يكون
way-usual = معتدلًا
way-right = مُدارًا لليمين
way-upside-down = مقلوبًا
way-left = مُدارًا لليسار
kept-apps = تطبيقات مثبّتة الاتجاه
none-kept = لا يوجد. لتثبيت تطبيق افتح عناصر التحكم أثناء استخدامه.
portrait = عمودي
landscape = أفقي
calibrate = معايرة
calibrate-detail = إن دارت الصورة في الاتجاه الخطأ
pose-upright = أمسك الجهاز أمامك بحيث تكون هذه الكلمات معتدلة.
pose-clockwise = أدره ربع دورة مع عقارب الساعة كعجلة القيادة.
pose-flat = ضعه مستويًا والشاشة للأعلى.
pose-unclear = لم يكن ذلك واضحًا. ثبّته وحاول مجددًا.
measure = التالي
done = تم
calibrated = تمت معايرة المستشعر.
calibration-beaten = حُفظت. لتسري احذف mount-matrix و offset من ملف الإعداد.
