-- Every form of statement and expression.
local Queue <const> = {}
Queue.__index = Queue

--[[ A long
     comment. ]]
function Queue.new(...)
  local self = setmetatable({ first = 1, last = 0; [0] = false, }, Queue)
  for _, item in ipairs { ... } do self:push(item) end
  return self
end

function Queue:push(item)
  self.last = self.last + 1
  self[self.last] = item
end

local function drain(queue, visit, ...)
  while queue.first <= queue.last do
    local item = queue[queue.first]
    queue[queue.first], queue.first = nil, queue.first + 1
    if item == nil then
      goto continue
    elseif not visit(item, ...) then
      break
    else
      io.write(item, "\t")
    end
    ::continue::
  end
end

local banner = [[
two "lines"
of text]] .. '\x41\u{20AC}\65\z
              end'

local bits = 0xFF & ~0x0F | 1 << 4 ~ 3 >> 1
local real = -2 ^ -3 ^ .5 // 0x1p4 % 3e-2 + #banner * 1.
local truth = bits < real or bits >= real and not (bits ~= real) or nil

for step = 10, 1, -3 do
  repeat local done = step % 2 == 0 or true until done
end

do
  local file <close>, count = nil, 0;
  (print or error) "called"
  drain(Queue.new(1, 2, 3), function(item) count = count + item return truth end)
end

return Queue, drain;
